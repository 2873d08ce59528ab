#include "tests/tools/logs/log_case.h"

namespace shiftwork::test {
namespace {

// The format's name, or "none".
std::string guess_of(const std::string& input) {
  std::string said = shell("shiftwork parse auto --to none", input).err;
  size_t at = said.find("input as ");
  return at == std::string::npos ? "none" : said.substr(at + 9, said.find('\n', at) - at - 9);
}

TEST_CASE("auto weighs the evidence against a format") {
  const std::string request = R"(192.0.2.1 - - [17/May/2024:10:05:03 +0000] "GET / HTTP/1.1" 200 5)";
  const std::string proxied = "May 17 10:05:03 lb haproxy[1]: Proxy web started.\n";
  const std::pair<std::string, const char*> cases[] = {
      {"May 17 10:05:03 web1 nginx: " + request, "syslog"},
      {"May 17 10:05:03 mac agent[7]: state:\n" + repeated("\ta=1\n", 9), "syslog"},
      {"<189>date=2024-05-17 time=10:05:03", "syslog"},
      {repeated(proxied, 9), "haproxy"},
      {repeated(proxied, 9) + "May 17 10:05:04 lb cron[2]: run\n", "syslog"},
      {"2024-05-17 10:05:03,120 app.db ERROR: lost", "python-log"},
      {"[2024-05-17 10:05:03 +0200] [71] [INFO] Booting worker", "python-log"},
      {repeated("2024/05/17 10:05:03 [error] 7#7: gone\n", 9) + request, "nginx-error"},
      {"#separator \\x09\n#fields\tts\tuid\n#close\t2024\n", "w3c"},
      {"mysqld, Version: 8.0.1 (Source). started with:\nTcp port: 3306\nTime Id Command Argument\n", "mysql-slow"},
      {"web-1 | a\n" + repeated("db-1 | b\ndb-2 | c\ndb-3 | d\nweb-1 | e\n", 4), "none"},
      {repeated("name,city\nAnn,Oslo\n", 5), "csv"},
      {"some, words\n", "none"},
      {"2024-05-17 10:05:03 Starting server: port 80", "none"},
      {"INFO: started\nERROR: failed\n", "python-log"},
      {"ERROR is a word in the first line\n" + repeated("of a long text\n", 60), "none"},
      {"1:M 17 May 2024 10:05:03.125 * Ready\n" + repeated("10:05:04 of another kind\n", 5), "none"},
      {"a=1 is what we said\nb=2 is not so\n", "none"},
      {"web-1  | starting\nweb-1  | ready\ndb-1   | ready\n", "none"},
      {"1,Ann,2.5\n2,Bob,3.5\n", "none"},
      {"country,2023,2024\nNorway,54,55\nChile,19,20\n", "csv"},
      {"name,city\nAnn,Oslo\nBob,Rome\n", "csv"},
      {"host:a\tstatus:200\nhost:b\tstatus:200\n", "ltsv"},
      {R"({"Records":[{"ua":"a b","m":")" + repeated("x", 70'000) + R"( [y] z"}]})", "json"},
      {repeated(R"({"m":")" + repeated("x", 1'100'000) + "\"}\n", 2), "jsonl"},
  };
  for (const auto& [input, format] : cases) {
    INFO(input.substr(0, 200));
    CHECK(guess_of(input) == format);
  }
}

TEST_CASE("auto judges each file on its own") {
  TempDir dir;
  dir.write("a.csv", "name,city\nAnn,Oslo\n");
  dir.write("b.log", "level=info msg=up\n");
  dir.write("c.txt", "Notes\nof no format\n");
  dir.write("d.csv", "name\nBob\n");
  Outcome outcome = shell_in(dir, "shiftwork parse auto . --to csv");
  CHECK(outcome.out == "name,city,level,msg\nAnn,Oslo,,\n,,info,up\nBob,,,\n");
  check_says(outcome, 1, "b.log is read as logfmt");
  check_says(outcome, 1, "3 records accepted, 2 rejects");
  CHECK(shell("shiftwork parse auto corpora/redis/sample.log corpora/csv/sample.csv corpora/klog/sample.log").out ==
        read_file("corpora/redis/expected.jsonl") + read_file("corpora/csv/expected.jsonl") +
            read_file("corpora/klog/expected.jsonl"));
}

TEST_CASE("a table of one column or no rows is known by its name") {
  TempDir dir;
  dir.write("a.csv", "name,city\n");
  dir.write("b.CSV", "name\nBob\n");
  dir.write("c.csv", "1.5\n2.5\n");
  CHECK(shell_in(dir, "gzip b.CSV; shiftwork parse auto a.csv b.CSV.gz; shiftwork parse auto b.CSV.gz").out ==
        repeated("{\"name\":\"Bob\"}\n", 2));
  check_says(shell_in(dir, "shiftwork parse auto c.csv"), 2, "no built-in format");
}

TEST_CASE("comments have no say in what auto finds") {
  check_says(shell("shiftwork parse auto --comment '#'", "{}\n#b\n#c\n#d\n{}\n"), 0, "as jsonl");
}

TEST_CASE("auto warns where a fault makes one record of an array") {
  check_says(shell("shiftwork parse auto", "[{\"a\": NaN}, {\"a\": 2}]"), 0, "--each '*'");
}

TEST_CASE("when auto refuses, it points at infer, and names a format only if that came close") {
  Outcome far = shell("shiftwork parse auto", "2024.05.17 10:05:03 <7> [71] ready\n");
  check_says(far, 2, "shiftwork parse infer");
  CHECK(far.err.find("closest") == std::string::npos);
  check_says(shell("shiftwork parse auto", "1,Ann,2.5\n2,Bob,3.5\n"), 2, "--no-header");
  check_says(shell("shiftwork parse auto",
                   repeated("2024-05-17 10:05:03.120 UTC,,7,LOG\n", 2) + "2024-05-17 10:05:04.120 UTC,,8,LOG\n"),
             2, "--no-header");
}

}  // namespace
}  // namespace shiftwork::test
