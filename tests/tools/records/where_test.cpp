#include <fmt/format.h>

#include <random>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

std::string chosen(const std::string& expression, std::string_view input) {
  TempDir dir;
  return parsed(
      "jsonl --select id --to csv --where \"$(cat " + dir.write("where", expression) + ")\" | tail -n +2 | tr -d '\\n'",
      input);
}

TEST_CASE("--where compares values of mixed types") {
  std::string_view input = R"({"id":1,"n":5,"s":"Ab","t":"2024-01-05T10:00:00+02:00","o":{"k":[1,"x"]},"a b":true}
{"id":2,"n":"05.0","s":"it's","t":"2024-01-05 09:00:00.50","a b":"TRUE"}
{"id":3,"n":9007199254740993,"s":"\u00e9","t":"2024-01-06","n":9007199254740993}
{"id":4,"n":null,"s":7,"t":"soon"}
{"id":5,"n":1,"n":-1e400}
)";
  const std::pair<const char*, const char*> cases[] = {
      {"n == 5", "12"},
      {"n != 5", "35"},
      {"not n = 5", "345"},
      {"n > 9007199254740992", "3"},
      {"n < 9007199254740993.5 && n > 9007199254740992.5", "3"},
      {"n < -1e399", "5"},
      {"n == null", "4"},
      {"o IS NOT NULL", "1"},
      {"n < null or s == o", ""},
      {"s == 'it''s' || s = \"\xC3\xA9\"", "23"},
      {"s == '7'", "4"},
      {"s != 7", "123"},
      {"t < '2024-01-05T08:30:00Z'", "1"},
      {"t == '2024-01-05T09:00:00.5'", "2"},
      {"`a b`", "12"},
      {"o.k.1 == 'x' and contains(o.k, 1)", "1"},
      {"contains(s, 't') or starts_with(s, 'A') or ends_with(n, '93')", "123"},
      {"matches(s, /^a.$/i) or matches(s, /^.$/)", "134"},
      {"id == 1 or id == 2 and id == 3", "1"},
      {"!(id == 1 or id == 2) and id <> 3", "45"},
  };
  for (auto [expression, ids] : cases) {
    INFO(expression);
    CHECK(chosen(expression, input) == ids);
  }
}

TEST_CASE("a mistake in --where gets a caret") {
  const std::pair<const char*, const char*> cases[] = {
      {"bytes > 0 and staus >= 500", "did you mean 'status'?\n  bytes > 0 and staus >= 500\n                ^"},
      {"status >=", "expected a field, a number, or text in quotes\n  status >=\n           ^"},
      {"contain(path, 1)", "did you mean 'contains'?"},
      {"time > 2024-01-05", "put text and times in quotes"},
      {"(status > 1", "expected ')'"},
      {"matches(path, /a(/)", "\n  matches(path, /a(/)\n                   ^"},
      {"path == \"a", "this quote is not closed"},
  };
  for (auto [expression, message] : cases) {
    check_says(shell(fmt::format("shiftwork parse access-log examples/access.log --where '{}'", expression)), 2,
               message);
  }
  check_says(shell("shiftwork parse jsonl --where 'level == ERROR'", R"({"level":"ERROR"})"), 0,
             "no record has a field 'ERROR'");
}

TEST_CASE("--where orders times that are kept as text by when they are") {
  std::string_view input = "05/Feb/2024 10:00 a\n06/Jan/2024 10:00 b\n";
  CHECK(parsed("'pattern:%{t:time(%d/%b/%Y %H:%M)} %{m}' --select m --where 't > \"2024-02-01\"'", input) ==
        R"({"m":"a"})");
  check_says(shell("shiftwork parse syslog --where 'time > \"2024-02-01\"'", "Jan  5 10:00:00 host app: text\n"), 2,
             "--year");
}

TEST_CASE("--where equals filtering the full output, and --limit counts what is written") {
  std::mt19937 random(13);
  std::string input, wanted, first;
  int written = 0;
  for (int i = 0; i < 1500; ++i) {
    unsigned n = random() % 100, depth = random() % 3;
    std::string line = fmt::format(R"({{"k{}":[{}],"o":{{"n":{}}},"i":{}}})", random() % 50,
                                   std::string(depth, '[') + std::string(depth, ']'), n, i) +
                       "\n";
    bool damaged = random() % 40 == 0;
    input += damaged ? line.substr(1) : line;
    if (damaged || n < 90) continue;
    wanted += line;
    if (++written <= 70) first += line;
  }
  Outcome all = shell("shiftwork parse jsonl -q --to none --rejects -", input);
  for (const char* flags : {"-j1", "-j3 --block-size 200", "--kernel reference --block-size 4K"}) {
    std::string command = fmt::format("shiftwork parse jsonl -q --where 'o.n >= 90' {} ", flags);
    CHECK(shell(command, input).out == wanted);
    CHECK(shell(command + "--limit 70", input).out == first);
    std::string rest = shell(command + "--to none --rejects - --stats-json /dev/stdout", input).out;
    CHECK(rest.starts_with(all.out));
    CHECK(rest.find(fmt::format("\"written\":{},", written)) != std::string::npos);
  }
}

}  // namespace
}  // namespace shiftwork::test
