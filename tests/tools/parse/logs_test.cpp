#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

std::string access_line(const std::string& request, const std::string& tail = "200 5") {
  return "192.0.2.1 - - [17/May/2015:10:05:03 +0000] \"" + request + "\" " + tail + "\n";
}

std::string request_of(const std::string& request) {
  return parsed("access-log --select method,path,protocol,raw_request", access_line(request));
}

std::string tail_of(const std::string& tail) {
  return parsed("access-log --select referer,agent,extra", access_line("GET / HTTP/1.1", tail));
}

std::string tag_of(const std::string& line) { return parsed("syslog --select host,app,pid,message", line); }

TEST_CASE("access-log: requests") {
  CHECK(request_of("GET /a b.txt HTTP/1.1") ==
        R"({"method":"GET","path":"/a b.txt","protocol":"HTTP/1.1","raw_request":null})");
  CHECK(request_of("GET /a") == R"({"method":"GET","path":"/a","protocol":null,"raw_request":null})");
  CHECK(request_of(R"(GET /\"a\\ HTTP/1.0)") ==
        R"({"method":"GET","path":"/\"a\\","protocol":"HTTP/1.0","raw_request":null})");
  const std::string raw = R"({"method":null,"path":null,"protocol":null,"raw_request":)";
  CHECK(request_of("") == raw + R"(""})");
  CHECK(request_of("-") == raw + "null}");
  CHECK(request_of(R"(\x16\x03\x01)") == raw + R"("\\x16\\x03\\x01"})");
  CHECK(request_of("GET /a b") == raw + R"("GET /a b"})");
  CHECK(request_of("GET") == raw + R"("GET"})");
}

TEST_CASE("access-log: what follows the request") {
  CHECK(tail_of("200 5") == R"({"referer":null,"agent":null,"extra":null})");
  CHECK(tail_of(R"(200 5 "" "a \"b\" \\ \x41")") == R"({"referer":"","agent":"a \"b\" \\ \\x41","extra":null})");
  CHECK(tail_of(R"(200 5 "-" "-" "x" 0.1)") == R"({"referer":null,"agent":null,"extra":"\"x\" 0.1"})");
  CHECK(tail_of("200 5 0.1") == R"({"referer":null,"agent":null,"extra":"0.1"})");
  CHECK(parsed("access-log --select status,bytes", access_line("-", "- -")) == R"({"status":null,"bytes":null})");
  CHECK(is_rejected("access-log", access_line("-", R"(200 5 "-" "cut sho)")));
  CHECK(is_rejected("access-log", access_line("-", "200 99999999999999999999")));
}

TEST_CASE("access-log: clients, users and times") {
  CHECK(
      parsed("access-log --select client,user,time", R"(::1 - Ada King [01/Jan/2024:02:00:00 +0530] "GET /" 200 1)") ==
      R"({"client":"::1","user":"Ada King","time":"2023-12-31T20:30:00Z"})");
  CHECK(is_rejected("access-log", R"(::1 - - [31/Feb/2024:02:00:00 +0000] "GET /" 200 1)"));
  CHECK(is_rejected("access-log", "example.com:80 " + access_line("GET /")));
}

TEST_CASE("syslog: hosts and tags") {
  CHECK(tag_of("Feb  2 16:45:20 h sshd[1]: a: b") == R"({"host":"h","app":"sshd","pid":"1","message":"a: b"})");
  CHECK(tag_of("Feb 2 16:45:20 h sudo:  x") == R"({"host":"h","app":"sudo","pid":null,"message":" x"})");
  CHECK(tag_of("Feb 02 16:45:20 sshd[1]: x") == R"({"host":null,"app":"sshd","pid":"1","message":"x"})");
  CHECK(tag_of("<13>Feb 02 16:45:20 su: x y: z") == R"({"host":null,"app":"su","pid":null,"message":"x y: z"})");
  CHECK(tag_of("Feb 02 16:45:20 fe80::1 -- MARK --") ==
        R"({"host":"fe80::1","app":null,"pid":null,"message":"-- MARK --"})");
  CHECK(tag_of("Feb 02 16:45:20 h syslogd 1.4: restart") ==
        R"({"host":"h","app":null,"pid":null,"message":"syslogd 1.4: restart"})");
  CHECK(tag_of("Feb 02 16:45:20 h Web Helper[7]: x") == R"({"host":"h","app":"Web Helper","pid":"7","message":"x"})");
  CHECK(tag_of("Feb 02 16:45:20 h kernel:") == R"({"host":"h","app":"kernel","pid":null,"message":""})");
  CHECK(tag_of("Feb 02 16:45:20 h http://x") == R"({"host":"h","app":null,"pid":null,"message":"http://x"})");
}

TEST_CASE("syslog: RFC 5424") {
  CHECK(parsed("syslog", "<0>1 - - - - - -") == R"({"facility":0,"severity":0,"time":null,"host":null,"app":null,)"
                                                R"("pid":null,"msgid":null,"data":null,"message":null})");
  CHECK(parsed("syslog --select facility,severity,data,message", R"(<165>1 - h a 1 m [a@1 x="\]\"\\\n" y=""][b] )"
                                                                 "\xEF\xBB\xBFhi") ==
        R"({"facility":20,"severity":5,"data":{"a@1":{"x":"]\"\\\\n","y":""},"b":{}},"message":"hi"})");
  CHECK(is_rejected("syslog", "<192>1 - - - - - -"));
}

TEST_CASE("syslog: times") {
  const std::string lines = "Dec 31 23:00:00 h a: x\nJan  1 01:00:00 h a: x\n";
  CHECK(parsed("syslog --select time --limit 1", lines) == R"({"time":"Dec 31 23:00:00"})");
  CHECK(parsed("syslog --select time --year 2023 --timezone +02:00 --to csv", lines) ==
        "time\n2023-12-31T21:00:00Z\n2023-12-31T23:00:00Z");
  CHECK(parsed("syslog --select time", "2024-03-01T00:30:00.120+01:00 h a: x") ==
        R"({"time":"2024-02-29T23:30:00.120Z"})");
}

TEST_CASE("logfmt") {
  CHECK(parsed("logfmt", R"(  a=1 b="x \"y\"\n\u00e9"	c d= a=2 e=f=g\n a )") ==
        R"({"a":"1","b":"x \"y\"\né","c":true,"d":"","a_2":"2","e":"f=g\\n","a_3":true})");
  CHECK(is_rejected("logfmt", R"(a="open)"));
  CHECK(is_rejected("logfmt", "=1"));
}

TEST_CASE("java-log: layouts") {
  auto fields_of = [](const std::string& line) {
    return parsed("java-log --select time,level,thread,message --to tsv", line).substr(26);
  };
  CHECK(fields_of("2024-05-17 10:05:03,120 INFO  up - now") == "2024-05-17 10:05:03,120\tINFO\t\tup - now");
  CHECK(fields_of("[2024-05-17 10:05:03,120] WARN [Broker 0]: x") == "2024-05-17 10:05:03,120\tWARN\t\t[Broker 0]: x");
  CHECK(fields_of("10:05:03.120 [Worker[1] a] ERROR c.e.App - x - y") == "10:05:03.120\tERROR\tWorker[1] a\tx - y");
  CHECK(fields_of("[main] INFO App - x") == "\tINFO\tmain\tx");
  CHECK(fields_of("2024-05-17T10:05:03.1+02:00 [WARN ] x") == "2024-05-17T08:05:03.1Z\tWARN\t\tx");
  CHECK(fields_of("17/06/09 20:10:40 INFO x") == "17/06/09 20:10:40\tINFO\t\tx");
  CHECK(fields_of("2024-05-17 10:05:03 - INFO") == "2024-05-17 10:05:03\tINFO\t\t");
  CHECK(is_rejected("java-log", "2024-05-17 10:05:03 INFORMED x"));
  check_says(shell("shiftwork parse java-log", "10:00:00 INFO a\n\x1B[32m10:00:01 INFO b\n"), 0, "2 records");
  CHECK(is_rejected("java-log", "[Sun Dec 04 04:47:44 2005] [notice] another kind of log"));
}

TEST_CASE("java-log: a stack trace stays in its record") {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    std::string log;
    for (const char* line : {"10:00:00 ERROR a", "\tat b", "", "c", "", "10:00:01 INFO d"}) log += line + end;
    CHECK(parsed("java-log --select message", log) == "{\"message\":\"a\\n\\tat b\\n\\nc\"}\n{\"message\":\"d\"}");
  }
}

TEST_CASE("JSON keeps numbers as typed and is strict") {
  CHECK(parsed("jsonl", R"( {"a" : [1.50, -0, 1E400], "a": "é\u00e9"} )") == R"({"a":[1.50,-0,1E400],"a":"é\u00e9"})");
  for (const char* bad : {"[1,]", "01", "{'a':1}", "\"\t\"", "\"\xE9\"", "\"\xED\xA0\x80\"", "nul", "1 2"}) {
    CHECK(is_rejected("jsonl", bad));
  }
  CHECK(parsed("json", "[1,\n{\"a\": []}]") == "1\n{\"a\":[]}");
  CHECK(parsed("json", " [ ] ").empty());
  CHECK(parsed("json --to csv", "[1,2]") == "value\n1\n2");
  CHECK(is_rejected("json", ""));
  Outcome broken = shell("shiftwork parse json", "[1, 2, oops, 4]");
  CHECK(broken.out == "1\n2\n");
  check_says(broken, 1, "2 records accepted, 1 reject");
}

TEST_CASE("syslog: a zone or a year after the clock is part of the time") {
  for (const std::string time :
       {"2024-05-07 12:05:03 +0200", "2024-05-07 10:05:03 UTC", "May  7 10:05:03 2024", "May  7 2024 10:05:03 UTC"}) {
    CHECK(parsed("syslog --timezone UTC --select time,host", time + " web app: x") ==
          R"({"time":"2024-05-07T10:05:03Z","host":"web"})");
  }
}

TEST_CASE("java-log: brackets right after the level, and two dashes after the logger") {
  CHECK(parsed("java-log --select level,message", "[2024-05-07T10:05:03,120][INFO ][o.e.Node] up") ==
        R"({"level":"INFO","message":"[o.e.Node] up"})");
  CHECK(parsed("java-log --select message", "10:05:03.120 [main] INFO a.B -- up") == R"({"message":"up"})");
}

TEST_CASE("sql: a no-break space parts words") {
  CHECK(
      parsed("sql --select tables", "SELECT a ^ 2 FROM\u00A0(t JOIN u USING (x)) GROUP BY a WITH ROLLUP FOR UPDATE;") ==
      R"({"tables":["t","u"]})");
}

TEST_CASE("xml: line ends become LF, and the declared encoding holds") {
  CHECK(parsed("xml --select children", "<a>x\r\ny&#13;<![CDATA[\r\n]]></a>") == R"({"children":["x\ny\r","\n"]})");
  CHECK(parsed("xml --select children", "<?xml version='1.0' encoding='ISO-8859-1'?><a>\xE9</a>") ==
        R"({"children":["é"]})");
}

}  // namespace
}  // namespace shiftwork::test
