#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

TEST_CASE("--skip and --comment leave out lines, and line numbers still count them") {
  CHECK(parsed("jsonl --skip 2 --comment '#' --with-source --select a,line", "x\n\n#\n{\"a\":1}\n# {\n{\"a\":2}\n#") ==
        "{\"a\":1,\"line\":4}\n{\"a\":2,\"line\":6}");
  CHECK(parsed("'pattern:%{all}' --comment //", "a\n// b\n/c\n") == "{\"all\":\"a\"}\n{\"all\":\"/c\"}");
  CHECK(parsed("jsonl --skip 9", "x\ny").empty());
  check_says(shell("shiftwork parse json --comment '#'", "1"), 2, "lines of text");
}

TEST_CASE("a comment in CSV is not looked for inside a cell") {
  std::string input = "title\n# by, \"us\na,b\n" + repeated("1,\"x\n#y\"\n#2,\"z\n#3,4\n", 40);
  for (const char* flags : {"-j1", "-j3 --block-size 64", "--kernel reference"}) {
    CHECK(parsed(std::string("csv --skip 1 --comment '#' ") + flags, input) + "\n" ==
          repeated("{\"a\":\"1\",\"b\":\"x\\n#y\"}\n", 40));
  }
}

TEST_CASE("a comment joins no record of several lines, and shards lose nothing around it") {
  TempDir dir;
  dir.write("in", repeated("1 a\n more\n# note\n stray\n2 b\n#\n", 20));
  std::string command = "shiftwork parse -q 'pattern:%{n:int} %{m}' --record-start '[0-9]' --comment '#' in ";
  Outcome whole = shell_in(dir, command);
  CHECK(whole.out == repeated("{\"n\":1,\"m\":\"a\\n more\"}\n{\"n\":2,\"m\":\"b\"}\n", 20));
  CHECK(shell_in(dir, "for k in $(seq 13); do " + command + "--shard $k/13 --to none --rejects -; done | grep -c stray")
            .out == "20\n");
}

}  // namespace
}  // namespace shiftwork::test
