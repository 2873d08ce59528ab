#include <random>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

TEST_CASE("pattern: fields, types and spaces") {
  const std::string layout = "'pattern:%{date} %{pid:int} [%{level}] %{message}'";
  CHECK(parsed(layout, "d   12  [a]b]   x [y] z") == R"({"date":"d","pid":12,"level":"a]b","message":"x [y] z"})");
  CHECK(parsed(layout, "d 1 [] ") == R"({"date":"d","pid":1,"level":"","message":""})");
  CHECK(is_rejected(layout, "d x [a] b"));
  CHECK(parsed("'pattern:<%{}|%{user-id}→%{a.b:float}>'", "<x|y→1.5>") == R"({"user-id":"y","a.b":1.5})");
  CHECK(parsed("'pattern:%{t:time} %{m}' --timezone UTC", "2024-01-02 03:04:05 x") ==
        R"({"t":"2024-01-02T03:04:05Z","m":"x"})");
  CHECK(parsed("'pattern:%{t:time(%d.%m.%Y %T %z)} - %{m}'", "02.01.2024 03:04:05 -0100 - x") ==
        R"({"t":"2024-01-02T04:04:05Z","m":"x"})");
}

// Where `literal` first matches in `text`, a space standing for one or more.
std::optional<std::pair<size_t, size_t>> first_occurrence(const std::string& text, const std::string& literal) {
  for (size_t begin = 0; begin < text.size(); ++begin) {
    size_t at = begin, matched = 0;
    for (; matched < literal.size() && at < text.size() && text[at] == literal[matched]; ++matched) {
      at = literal[matched] == ' ' ? std::min(text.find_first_not_of(' ', at), text.size()) : at + 1;
    }
    if (matched == literal.size()) return std::pair(begin, at);
  }
  return std::nullopt;
}

TEST_CASE("pattern: a field runs to the first occurrence of the literal after it") {
  std::mt19937 random(1);
  for (const std::string literal : {"a", " ", "ab", "aa", "aab", "aba", " a", "a ", " a ", "a a", "aa b", " ab a"}) {
    std::string input, expected;
    for (int i = 0; i < 300; ++i) {
      std::string line;
      for (size_t size = random() % 12; size > 0; --size) line += "aab "[random() % 4];
      input += ">" + line + "\n";
      if (auto found = first_occurrence(line, literal)) {
        expected += R"({"x":")" + line.substr(0, found->first) + R"(","y":")" + line.substr(found->second) + "\"}\n";
      }
    }
    INFO("'" << literal << "'");
    CHECK(shell("shiftwork parse 'pattern:>%{x}" + literal + "%{y}'", input).out == expected);
  }
}

TEST_CASE("--record-start joins lines, and --records file takes them all") {
  CHECK(parsed("'pattern:%{n:int} %{m}' --record-start '^[0-9]'", "1 a\n b\n2 c\n") ==
        "{\"n\":1,\"m\":\"a\\n b\"}\n{\"n\":2,\"m\":\"c\"}");
  CHECK(parsed("syslog --select message --record-start '[A-Z][a-z]{2} '", "Feb 2 16:45:20 h a: x\n\ty\n") ==
        R"({"message":"x\n\ty"})");
  CHECK(parsed("jsonl --records file", "[1,\n2]\n") == "[1,2]");
  check_says(shell("shiftwork parse csv --record-start x"), 2, "records are lines");
}

TEST_CASE("nginx: layouts") {
  CHECK(parsed(R"('nginx:$remote_addr - $remote_user [$time_local] "$request" $status "${http_user_agent}" )"
               R"($upstream_response_time $request_time')",
               R"(::1 - - [17/May/2015:10:05:03 +0100] "GET / HTTP/1.1" 200 "a \" b" 0.1, 0.2 0.25)") ==
        R"({"remote_addr":"::1","remote_user":null,"time_local":"2015-05-17T09:05:03Z","request":"GET / HTTP/1.1",)"
        R"("status":200,"http_user_agent":"a \" b","upstream_response_time":"0.1, 0.2","request_time":0.25})");
  CHECK(parsed("'nginx:$time_local $host$uri'", "17/May/2015:10:05:03 +0000 a/b") ==
        R"({"time_local":"2015-05-17T10:05:03Z","host_uri":"a/b"})");
}

TEST_CASE("apache: the combined layout gives what access-log gives") {
  const std::string sample = read_file("corpora/access-log/sample.log");
  const std::string layout = R"('apache:%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\"' --limit 2)";
  CHECK(parsed(layout, sample) == parsed("access-log --limit 2 --select client,ident,user,time,method,path,protocol,"
                                         "raw_request,status,bytes,referer,agent",
                                         sample));
  CHECK(parsed("'apache:%v:%p %{%F %T}t %U%q %D%%'", "a:80 2024-01-02 03:04:05 /x?y 7%") ==
        R"({"vhost":"a","port":80,"time":"2024-01-02 03:04:05","path":"/x?y","duration_us":7})");
}

TEST_CASE("a fault in a layout is located") {
  check_says(shell("shiftwork parse 'pattern:%{a} %{b'"), 2, "pattern:1:6: error: this '%{' is never closed");
  check_says(shell("shiftwork parse 'pattern:%{a}%{b}'"), 2, "need some text between");
  check_says(shell("shiftwork parse 'pattern:%{a} %{a}'"), 2, "a field 'a' already");
  check_says(shell("shiftwork parse 'pattern:%{a:itn}'"), 2, "did you mean 'int'?");
  check_says(shell("shiftwork parse 'apache:%h %Z'"), 2, "no directive %Z");
  check_says(shell("shiftwork parse \"nginx:$unset_variable\""), 2, "single quotes");
}

TEST_CASE("server layouts keep their place after an empty value or a bare request") {
  CHECK(parsed("'nginx:$host $https $uri $http_user_agent'", "a  /x ua two") ==
        R"({"host":"a","https":"","uri":"/x","http_user_agent":"ua two"})");
  CHECK(parsed("'nginx:$request $host'", "GET /x HTTP/1.1 h\n- i") ==
        "{\"request\":\"GET /x HTTP/1.1\",\"host\":\"h\"}\n{\"request\":null,\"host\":\"i\"}");
  CHECK(parsed("'apache:%U %q %>s'", "/x  200") == R"({"path":"/x","query":"","status":200})");
}

TEST_CASE("layouts allow blanks around a typed value and after the last literal") {
  CHECK(parsed("'apache:%h %b'", "a 5 ") == R"({"client":"a","bytes":5})");
  CHECK(parsed(R"('nginx:"$uri"')", "\"/\" \t") == R"({"uri":"/"})");
  CHECK(parsed("'pattern:[%{t:float}] %{m}'", "[  12.5] up") == R"({"t":12.5,"m":"up"})");
  CHECK(parsed("'pattern:%{t:time},%{s:int},%{m}'", "2024-05-17 10:05:03,200,x") ==
        R"({"t":"2024-05-17 10:05:03","s":200,"m":"x"})");
}

}  // namespace
}  // namespace shiftwork::test
