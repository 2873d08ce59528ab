#include <filesystem>

#include "tests/tools/logs/log_case.h"

namespace shiftwork::test {
namespace {

TEST_CASE("pattern: times, and a dash for no value") {
  check_cases({
      {"'pattern:%{a:int} %{b:float} %{c:bool} %{t:time} %{u:time(%F %T)} %{s}'", "- - - - - -", R"({"s":"-"})"},
      {"'pattern:%{t:time} %{m}'", "2024-05-17 10:05:03+02 hi", R"({"t":"2024-05-17T08:05:03Z","m":"hi"})"},
      {"'pattern:%{t:time}-%{n:int}'", "2024-05-17 10:05:03-12", R"({"t":"2024-05-17 10:05:03","n":12})"},
      {"'pattern:%{t:time}'", "2024-05-17t10:05:03z", R"({"t":"2024-05-17T10:05:03Z"})"},
      {"'pattern:%{t:time}'", "2016-12-31T10:05:60Z", kRejected},
      {"'pattern:%{t:time}'", "2016-12-31T15:59:60-08:00", R"({"t":"2017-01-01T00:00:00Z"})"},
  });
}

TEST_CASE("--timezone gives its own abbreviations their offsets") {
  if (!std::filesystem::exists("/usr/share/zoneinfo/Europe/Berlin")) return say_skipped("tzdata is not installed");
  const std::string in = "'pattern:%{t:time(%F %T %Z)}' --timezone Europe/";
  check_cases({
      {in + "Moscow", "2024-05-17 10:05:03 MSK", R"({"t":"2024-05-17T07:05:03Z"})"},
      {in + "Moscow", "2012-05-17 10:05:03 MSK", R"({"t":"2012-05-17T06:05:03Z"})"},
      {in + "Berlin", "2024-10-27 02:30:00 CEST", R"({"t":"2024-10-27T00:30:00Z"})"},
      {in + "Berlin", "2024-10-27 02:30:00 CET", R"({"t":"2024-10-27T01:30:00Z"})"},
      {in + "Berlin", "2090-07-01 12:00:00 CEST", R"({"t":"2090-07-01T10:00:00Z"})"},
      {in + "Berlin", "2024-05-17 10:05:03 MSK", R"({"t":"2024-05-17 10:05:03 MSK"})"},
  });
}

TEST_CASE("pattern: speaks up where another tool's pattern was meant") {
  check_says(shell("shiftwork parse 'pattern:%{COMBINEDAPACHELOG}'", "x"), 0, "start with 'grok:'");
  check_says(shell("shiftwork parse 'pattern:%{IP:client} %{m}'", "x"), 2, "starts with 'grok:'");
  check_says(shell("shiftwork parse 'pattern:%{date} %{+date}'", "x y"), 0, "not modifiers here");
  CHECK(shell("shiftwork parse 'pattern:%{ID} %{NAME}'", "x y").err.find("warning") == std::string::npos);
}

TEST_CASE("a reject speaks of a layout's own fields and text") {
  const std::string parse = "shiftwork parse 'pattern:[pid %{pid:int}] [client %{client}] %{message}'";
  check_says(shell(parse, "[pid 7] started"), 1, "[client ");
  check_says(shell(parse, "started"), 1, R"(expected "[pid ")");
  check_says(shell("shiftwork parse 'apache:%h %>s %b'", "a 200"), 1, "field status");
}

TEST_CASE("apache: every directive ends where the server ends it") {
  check_cases({
      {"'apache:%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t %>s'", "17/May/2024 10:05:03.123 +0200 200",
       R"({"time":"2024-05-17T08:05:03.123Z","status":200})"},
      {"'apache:%{begin:%T}t %{end:%T}t'", "10:05:03 10:05:04", R"({"time":"10:05:03","time_2":"10:05:04"})"},
      {"'apache:%{%c}t %U'", "Fri May  7 10:05:03 2024 /x", R"({"time":"Fri May  7 10:05:03 2024","path":"/x"})"},
      {"'apache:%{end}t %^FB %X'", "[17/May/2024:10:05:03 +0200] 12 -",
       R"({"time":"2024-05-17T08:05:03Z","first_byte_us":12,"connection_status":"-"})"},
      {"'apache:%m %U%q %H %>s'", "GET /a b?x=1 HTTP/1.1 200",
       R"({"method":"GET","path":"/a b?x=1","protocol":"HTTP/1.1","status":200})"},
      {"'apache:%u %>s'", "\"\" 401", R"({"user":"","status":401})"},
      {"'apache:%h:%{remote}p:%>s'", "1.2.3.4:5555:200", R"({"client":"1.2.3.4","port":5555,"status":200})"},
      {"'apache:%h:%{remote}p %>s'", "2001:db8::1:5555 200", R"({"client":"2001:db8::1","port":5555,"status":200})"},
      {"'apache:%r %>s'", "- 408\nGET /a b HTTP/1.1 200",
       "{\"status\":408}\n{\"method\":\"GET\",\"path\":\"/a b\",\"protocol\":\"HTTP/1.1\",\"status\":200}"},
      {"'apache:%>s %h'", "200 1.2.3.4 more", kRejected},
      {R"('apache:LogFormat "%h \"%r\" %m" mine')", R"(::1 "GET /" GET)",
       R"({"client":"::1","method":"GET","path":"/","method_2":"GET"})"},
  });
}

TEST_CASE("nginx: lists, empty values and text pasted from nginx.conf") {
  check_cases({
      {"'nginx:$upstream_status,$upstream_response_time,$host'", "502, 200,0.1, 0.2 : 0.3,a",
       R"({"upstream_status":"502, 200","upstream_response_time":"0.1, 0.2 : 0.3","host":"a"})"},
      {"'nginx:$remote_addr:$remote_port'", "::ffff:1.2.3.4:80",
       R"({"remote_addr":"::ffff:1.2.3.4","remote_port":"80"})"},
      {R"('nginx:{"gz":"$gzip_ratio", "s":$status}')", R"({"gz":"", "s":200})", R"({"status":200})"},
      {R"("nginx:'\$host '
          '\$status'")",
       "a 200", R"({"host":"a","status":200})"},
      {R"("nginx:log_format j escape=json '{\"u\":\"\$uri\",' '\"s\":\$status}';")", R"({"u":"/\u00e9\n","s":200})",
       R"({"uri":"/é\n","status":200})"},
      {R"("nginx:'\$host' '\$status'")", "'a' '200'", R"({"host":"a","status":200})"},
  });
  check_says(shell("shiftwork parse 'nginx:log_format main $host'"), 2, "in quotes");
}

}  // namespace
}  // namespace shiftwork::test
