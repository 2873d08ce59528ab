// %join, %ignore and %header, against what a generator knows that it wrote.
#include <fmt/format.h>

#include <random>

#include "tests/tools/logs/log_case.h"

namespace shiftwork::test {
namespace {

struct Generated {
  std::string input, expected;
};

void check_every_way(const std::string& format, const Generated& log) {
  TempDir dir;
  dir.write("in", log.input);
  for (const char* way : {"P -j1 --kernel reference in", "P -j3 --block-size 64 in", "P -j2 --block-size 1000 in",
                          "cat in | P -j2 --block-size 200", "sed 's/$/\\r/' in | P -j2 --block-size 300",
                          "for n in 1 2 3 4 5; do P --shard $n/5 --block-size 500 in; done"}) {
    INFO(way);
    CHECK(shell_in(dir, fmt::format("P() {{ shiftwork parse {} -q \"$@\"; }}; {}", format, way)).out == log.expected);
  }
}

TEST_CASE("pieces of a line are joined wherever blocks and shards are cut") {
  std::mt19937 random(1);
  Generated log;
  for (int record = 0; record < 150; ++record) {
    std::string message;
    const char* stream = random() % 2 ? "stdout" : "stderr";
    for (size_t pieces = random() % 3 == 0 ? 1 + random() % 4 : 1; pieces-- > 0;) {
      std::string piece = fmt::format(" {} P", record) + std::string(random() % 30 == 0 ? 5000 : random() % 40, 'x');
      log.input += fmt::format("2024-05-17T10:05:03Z {} {} {}\n", stream, pieces > 0 ? 'P' : 'F', piece);
      message += piece;
    }
    log.expected += fmt::format("{{\"message\":\"{}\"}}\n", message);
  }
  check_every_way("cri --select message", log);
}

TEST_CASE("records of several lines that end in CRLF read alike on every path, and a reject keeps its CRs") {
  std::mt19937 random(3);
  std::string log;
  for (int record = 0; record < 200; ++record) {
    const char* ends[] = {"", "\r\n b\r\n\r\n c", "\r\n b\n c", "\r\r\n b", "\r\n b\rc", "\r\n# note\r\n stray"};
    size_t end = random() % std::size(ends), hour = random() % 30;
    log += fmt::format("2024-05-17 {:02}:05:03 UTC LOG:  a{}\r\n", hour, ends[end]);
  }
  const std::string command = "shiftwork parse postgres --comment '#' -q --with-source ";
  for (const char* output : {"", "--to none --rejects - "}) {
    std::string expected = shell(command + output + "--kernel reference", log).out;
    CHECK(expected.size() > 1000);
    for (const char* way : {"-j1", "-j3 --block-size 64", "-j2 --block-size 1000"}) {
      CHECK(shell(command + output + way, log).out == expected);
    }
  }
  CHECK(parsed("postgres --select message", "LOG:  a\r\n b\r\n") == R"({"message":"a\n b"})");
}

TEST_CASE("rows take their names from the last header, wherever blocks and shards are cut") {
  std::mt19937 random(2);
  Generated log;
  size_t line = 0;
  for (int section = 0; section < 30; ++section) {
    size_t columns = 1 + random() % 4, first = random() % 5;
    log.input += "#Date: today\n#Fields:";
    for (size_t column = 0; column < columns; ++column) log.input += fmt::format(" c{}", first + column);
    log.input += '\n';
    line += 2;
    for (size_t rows = random() % 3 == 0 ? 0 : random() % 60; rows > 0; --rows) {
      log.expected += '{';
      for (size_t column = 0; column < columns; ++column) {
        auto value = random() % 100'000;
        log.input += fmt::format("{}{}", value, column + 1 < columns ? ' ' : '\n');
        log.expected += fmt::format(R"("c{}":"{}",)", first + column, value);
      }
      log.expected += fmt::format("\"line\":{}}}\n", ++line);
    }
  }
  TempDir dir;
  dir.write("in", log.input);
  for (const char* way : {"P -j1 --kernel reference in", "P -j3 --block-size 64 in", "cat in | P -j2 --block-size 200",
                          "tr '\\n' '\\r' <in | P --block-size 300", "for n in 1 2 3; do P --shard $n/3 in; done"}) {
    INFO(way);
    CHECK(shell_in(dir,
                   fmt::format(
                       R"(P() {{ shiftwork parse w3c -q --with-source "$@" | sed 's/"file":"[^"]*",//'; }}; {})", way))
              .out == log.expected);
  }
}

TEST_CASE("sections under a header go with limits, rejects, filters and flat output") {
  const std::string log = "#Fields: a b\n1 2\n#Fields: b c\n3 4\n5\n6 7\n";
  CHECK(shell("shiftwork parse w3c --to csv", log).out == "a,b,c\n1,2,\n,3,4\n,6,7\n");
  CHECK(shell("shiftwork parse w3c --where 'b > 2' --select b --limit 1", log).out == "{\"b\":\"3\"}\n");
  check_says(shell("shiftwork parse w3c", log), 1, "<stdin>:5:1: rejected: the row has 1 field where 2 are expected");
  CHECK(shell("shiftwork parse w3c --max-record-size 1K --block-size 4K",
              "#Fields: a\n" + std::string(1'000'000, 'x') + "\n#Fields: b\n1\n")
            .out == "{\"b\":\"1\"}\n");
}

TEST_CASE("a user's grammar has the same rules") {
  TempDir dir;
  check_cases({
      {dir.write("a.lr",
                 "%records starting /./\n%join /.*,\\n/\n%ignore /;/\n%token T /[a-z,\\n]+/ as join(0)\n%%\ns : t=T ;"),
       "a,\nb\n; note\nc\n", "{\"t\":\"a,b\"}\n{\"t\":\"c\"}"},
      {dir.write("b.lr", "%header /> /\n%token C /[a-z0-9]+/\n%%\ns : $item=C ('|' $item=C)* ;"), "> x|x\n1|2\n> y\n3",
       "{\"x\":\"1\",\"x_2\":\"2\"}\n{\"y\":\"3\"}"},
  });
  check_says(shell("shiftwork parse " + dir.write("c.lr", "%join /a\\n/\n%%\ns : 'a' ;")), 2, "%records starting");
}

}  // namespace
}  // namespace shiftwork::test
