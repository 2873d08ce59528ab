// What the samples under corpora/ do not show: rarer forms, and lines that a format must not take.
#include "tests/tools/logs/log_case.h"

namespace shiftwork::test {
namespace {

const std::string kRequest = R"([17/May/2024:10:05:03 +0000] "GET / HTTP/1.1" 200 5)";

TEST_CASE("access-log takes no other columns for its own") {
  const std::string names = "access-log --select client,ident,user", tail = "access-log --select referer,agent,extra";
  check_cases({
      {names, "May 17 10:05:03 web1 nginx: 192.0.2.1 - - " + kRequest, kRejected},
      {names, "May 17 10:05:03 web1 nginx: 192.0.2.1 - ada " + kRequest, kRejected},
      {names, "2024-05-17T10:05:03Z stdout F 192.0.2.1 - - " + kRequest, kRejected},
      {names, "192.0.2.1, 192.0.2.2, ::1 - - " + kRequest, R"({"client":"192.0.2.1, 192.0.2.2, ::1"})"},
      {names, " 192.0.2.1 id ada " + kRequest, R"({"client":"192.0.2.1","ident":"id","user":"ada"})"},
      {tail, "::1 - - " + kRequest + R"( - "curl/8" 13)", R"({"agent":"curl/8","extra":"13"})"},
      {tail, "::1 - - " + kRequest + R"( "/a" -)", R"({"referer":"/a"})"},
      {tail, "::1 - - " + kRequest + R"( "-" "curl"  )", R"({"agent":"curl"})"},
      {"vhost-log", "192.0.2.1 - - " + kRequest, kRejected},
  });
}

TEST_CASE("syslog reads what devices and relays send") {
  check_cases({
      {"syslog --select app,pid,message", "May 17 10:05:03 mac launchd[1] (job[42]): exited",
       R"({"app":"launchd","pid":"1","message":"(job[42]): exited"})"},
      {"syslog --select time,host,app", "<189>Oct 11 22:14:15 CEST box su: x",
       R"({"time":"Oct 11 22:14:15 CEST","host":"box","app":"su"})"},
      {"syslog --select host,app", "Oct 11 22:14:15 TEST su: x", R"({"host":"TEST","app":"su"})"},
      {"syslog", "<189>41: sw1: *May 17 10:05:03.663: %LINK-3-UPDOWN: up",
       R"({"facility":23,"severity":5,"time":"May 17 10:05:03.663","host":"sw1","msgid":"41","message":"%LINK-3-UPDOWN: up"})"},
      {"syslog", "<30>Port 2 is down.", R"({"facility":3,"severity":6,"message":"Port 2 is down."})"},
      {"syslog", "Port 2 is down.", kRejected},
      {"syslog --select pid,data,message", "<40>1 2024-05-17T10:05:03Z h app web.1 - Started",
       R"({"pid":"web.1","message":"Started"})"},
      {"syslog --select host,message", "41 <13>1 2024-05-17T10:05:03Z web1 a - - - hi",
       R"({"host":"web1","message":"hi"})"},
      {"syslog --select message", "May 17 10:05:03 h a[3]: Notice:\n\tone\n  two\nMay 17 10:05:04 h a: b",
       "{\"message\":\"Notice:\\n\\tone\\n  two\"}\n{\"message\":\"b\"}"},
      {"syslog --select message",
       std::string("May 17 10:05:03 h a: cu\0\0\0\0May 17 10:09:00 h a: up\n", 51) +
           "\xEF\xBB\xBFMay 17 10:09:01 h a: on",
       "{\"message\":\"cu\"}\n{\"message\":\"up\"}\n{\"message\":\"on\"}"},
  });
}

TEST_CASE("a year given for a log survives records that are a little out of order") {
  const std::string times = "syslog --year 2024 --timezone UTC --select time --to csv";
  check_cases({
      {times, "Feb  1 00:00:01 h a: x\nJan 31 23:59:59 h a: y", "time\n2024-02-01T00:00:01Z\n2024-01-31T23:59:59Z"},
      {times, "Jan  1 00:00:01 h a: x\nDec 31 23:59:59 h a: y", "time\n2024-01-01T00:00:01Z\n2023-12-31T23:59:59Z"},
      {times, "Jan  1 00:00:01 h a: x\nJun  1 00:00:00 h a: y\nDec 31 23:59:59 h a: z",
       "time\n2024-01-01T00:00:01Z\n2024-06-01T00:00:00Z\n2024-12-31T23:59:59Z"},
  });
}

TEST_CASE("java-log keeps records apart and drops nothing") {
  check_cases({
      {"java-log", "INFO: started\nERROR: failed",
       "{\"level\":\"INFO\",\"message\":\"started\"}\n{\"level\":\"ERROR\",\"message\":\"failed\"}"},
      {"java-log --select message", "10:05:03 WARN psql said\nERROR: no table",
       R"({"message":"psql said\nERROR: no table"})"},
      {"java-log --select message,logger", "10:05:03 [main] ERROR order-7 - declined",
       R"({"message":"declined","logger":"order-7"})"},
      {"java-log", "12 [main] INFO a.App  - up",
       R"({"time":"12","level":"INFO","thread":"main","message":"up","logger":"a.App"})"},
      {"java-log --select level,message", "10:05:04 \x1B[31mERROR\x1B[0m two", R"({"level":"ERROR","message":"two"})"},
      {"java-log --select level,message", "10:05:04 [\x1B[1;34mINFO\x1B[m] two", R"({"level":"INFO","message":"two"})"},
      {"java-log --select level,message", "\x1B[2m10:05:04\x1B[0m [a] \x1B[34mINFO \x1B[0m two",
       R"({"level":"INFO","message":"two"})"},
      {"java-log --timezone UTC", "May 17, 2024 1:05:03 PM a.App main\nSEVERE: lost",
       R"({"time":"2024-05-17T13:05:03Z","level":"SEVERE","message":"lost","logger":"a.App main"})"},
  });
  check_says(shell("shiftwork parse java-log", "10:00:00 INFO a\nMay 17 10:05:03 h cron: b\n"), 1, "1 reject");
}

TEST_CASE("logfmt needs pairs") {
  check_cases({
      {"logfmt", R"(a="x"b=2 cool%story=1 %^f)", R"({"a":"x","b":"2","cool%story":"1","%^f":true})"},
      {"logfmt", "just some words", kRejected},
      {"logfmt", "this line only says that x=1", kRejected},
      {"logfmt", "2024-05-17 10:05:03 took=3", kRejected},
      {"logfmt", "<189>date=2024-05-17", kRejected},
  });
}

TEST_CASE("rarer forms of the other logs") {
  check_cases({
      {"python-log", "\x1B[33mWARNING\x1B[0m:app.db:slow\x1B[0m",
       R"({"level":"WARNING","logger":"app.db","message":"slow"})"},
      {"python-log --select level,logger,message", "2024-05-17 10:05:03,120 ERROR Note: a - b",
       R"({"level":"ERROR","message":"Note: a - b"})"},
      {"klog --select level,message", "\x1B[0;33mW0517 10:05:03.120456 7 a.cc:1] b", R"({"level":"W","message":"b"})"},
      {"postgres --select level,message,extra", "< 2024-05-17 10:05:03.120 UTC > LOG:  up",
       R"({"level":"LOG","message":"up"})"},
      {"postgres --select pid,extra", "2024-05-17 10:05:03 UTC [7] 6647.1f 0 LOG:  up",
       R"({"pid":7,"extra":"6647.1f 0"})"},
      {"cef --select msg,b", R"(CEF:0|a|b|1|2|n|3|msg=x\ny a\=1 b=)", R"({"msg":"x\ny a=1","b":""})"},
      {"auditd --select op,res", "type=USER msg=audit(1.5:2): msg='op=adding a user res=success'",
       R"({"op":"adding a user","res":"success"})"},
      {"auditd --select 'uid,old auid'", "type=LOGIN msg=audit(1.5:2): uid=0 old auid=7 new auid=8",
       R"({"uid":"0","old auid":"7"})"},
      {"nginx-error --select path,host",
       R"(2024/05/17 10:05:03 [warn] 1#1: a, client: ::1, server: _, request: "GET /a", host: "h")",
       R"({"path":"/a","host":"h"})"},
      {"mysql-error --select message", "090517 10:05:03InnoDB: a\n\x1B[31m090517 10:05:04 - mysqld got signal 6",
       "{\"message\":\"InnoDB: a\"}\n{\"message\":\"- mysqld got signal 6\"}"},
      {"mysql-slow --select time,message",
       "bin/mysqld, Version: 5.6 (GPL). started with:\n# Time: 090517 10:05:03 # User@Host: [a] @  []\n"
       "# Query_time: 2  Lock_time: 0  Rows_sent: 1  Rows_examined: 0\nSELECT 1;",
       R"({"time":"090517 10:05:03","message":"SELECT 1;"})"},
      {"mysql-slow --select rows_sent,rows_examined",
       "# User@Host: [a] @  []\n# Query_time: 2  Lock_time: 0  Rows_sent: 1\nSELECT 1;", R"({"rows_sent":1})"},
      {"klog", "Log file created at: 2024/05/17 10:05:03\nRunning on machine: a\nI05!7 10:05:03.1 7 a.cc:1] b",
       kRejected},
      {"w3c --comment '#'", "#Date: today\n#Fields: a\n1", R"({"a":"1"})"},
      {"'pattern:%{t:time(%d.%m.%Y %H:%M)} %{n:int} %{m}'", "- - up", R"({"m":"up"})"},
      {"w3c", "#separator \\x09\n#fields\tts\tagent\tnote\n#types\ttime\tstring\tstring\n1.5\ta b\t-\n#close\t2024",
       R"({"ts":"1.5","agent":"a b"})"},
      {"w3c", "#Fields: date what\n2024-05-17\ta b", R"({"date":"2024-05-17","what":"a b"})"},
      {"w3c", "#Fields: date-time,id,note\n2024-05-17,,\"a, b\"",
       R"({"date-time":"2024-05-17","id":"","note":"a, b"})"},
      {"w3c", "2024-05-17 10:05:03", kRejected},
      {"w3c", "#Fields: a b\n1 2 3", kRejected},
      {"aws-vpc", "version srcaddr dstaddr", kRejected},
      {"haproxy", "May 17 10:05:03 web1 sshd[7]: Accepted", kRejected},
  });
  check_says(shell("shiftwork parse nginx-error", "2024/05/17 10:05:03 [warn] 1#1: a\n::1 - - " + kRequest), 1,
             "1 reject");
}

TEST_CASE("a log's rejects name no token") {
  check_says(shell("shiftwork parse postgres", "ready"), 1, "expected a colour code, a time or a level\n");
  check_says(shell("shiftwork parse access-log", "::1 - - [now"), 1, "inside the time that starts here");
}

TEST_CASE("a space at each line's end, or a colour code in front, costs no record") {
  auto count = [](const std::string& format, const std::string& edit) {
    Outcome outcome = shell("sed '" + edit + "' corpora/" + format + "/sample.log | shiftwork parse " + format);
    CHECK(outcome.status == 0);
    return std::ranges::count(outcome.out, '\n');
  };
  for (const char* format : {"aws-elb", "aws-s3", "mysql-slow"}) {
    CAPTURE(format);
    CHECK(count(format, "s/$/ /") == count(format, ""));
  }
  for (const char* format : {"apache-error", "mysql-error", "nginx-error", "postgres", "redis"}) {
    CAPTURE(format);
    CHECK(count(format, "2,3s/^/\x1B[31m/") == count(format, ""));
  }
}

}  // namespace
}  // namespace shiftwork::test
