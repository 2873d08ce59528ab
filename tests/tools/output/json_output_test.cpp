#include <fmt/format.h>

#include "tests/tools/output/parse_text.h"

namespace shiftwork::test {

TEST_CASE("--select follows names, keys with dots and indices") {
  std::string record = R"({"a":{"b":[10,{"c":"\u00e9"}]},"a.x":1.50,"k":1,"\u006b":2})"
                       "\n";
  std::string selected = R"({"a.b.1.c":"é","a.x":1.50,"k":2,"a.b":[10,{"c":"é"}],"a.b.2":null,"no":null})"
                         "\n";
  for (const char* kernel : {"auto", "reference"}) {
    CHECK(parsed(std::string("jsonl --select a.b.1.c,a.x,k,a.b,a.b.2,no --kernel ") + kernel, repeated(record, 3)) ==
          repeated(selected, 3));
  }
}

TEST_CASE("records of one shape may have their keys in any order") {
  CHECK(parsed("jsonl --select a", "{\"a\":1,\"b\":2}\n{\"b\":3,\"a\":4}\n{\"c\":5,\"b\":6}\n") ==
        "{\"a\":1}\n{\"a\":4}\n{\"a\":null}\n");
}

TEST_CASE("a repeated key can be selected by its numbered name") {
  std::string line = "a=1 a=2 a_2=3 a=4\n";
  CHECK(parsed("logfmt", line) == R"({"a":"1","a_2":"2","a_2_2":"3","a_3":"4"})"
                                  "\n");
  CHECK(parsed("logfmt --select a_3,a_2,a", line) == R"({"a_3":"4","a_2":"2","a":"1"})"
                                                     "\n");
}

TEST_CASE("trees and reductions show the derivation") {
  TempDir folder;
  std::string grammar = folder.write("list.lr", "%token N /[0-9]+/\n%%\nlist : %empty | list N ';' ;\n");
  CHECK(parsed(grammar + " --to reductions", "1;2;\n") == "{\"reductions\":[1,2,2]}\n");
  CHECK(parsed(grammar + " --to tree", "7;\n") ==
        R"({"symbol":"list","rule":2,"children":[{"symbol":"list","rule":1,"children":[]},)"
        R"({"token":"N","text":"7"},{"token":"';'","text":";"}]})"
        "\n");
}

TEST_CASE("a tree's nodes have their attributes") {
  TempDir folder;
  std::string grammar =
      folder.write("twice.lr", "%token N /[0-9]+/ as int\n%%\ns : N { $$.twice = 2 * $1.value; } ;\n");
  CHECK(parsed(grammar + " --to tree", "7\n") ==
        R"({"symbol":"s","rule":1,"attributes":{"twice":14},"children":[{"token":"N","text":"7"}]})"
        "\n");
}

TEST_CASE("--year starts at the first record's month") {
  CHECK(parsed("syslog --year 2019 --timezone +01:00 --select time",
               "Dec 31 12:00:00 h a: x\nJan  1 12:00:00 h a: y\n") ==
        "{\"time\":\"2019-12-31T11:00:00Z\"}\n{\"time\":\"2020-01-01T11:00:00Z\"}\n");
}

TEST_CASE("compressed output does not depend on blocks, and reads back") {
  TempDir folder;
  std::string lines;
  for (int i = 0; i < 3000; ++i) lines += "[" + std::to_string(i) + ",\"" + std::string(800, 'x') + "\"]\n";
  std::string input = folder.write("in", lines), nothing = folder.write("empty", "");
  for (std::string extension : {".jsonl.gz", ".jsonl.zst"}) {
    std::string first = folder / ("first" + extension), second = folder / ("second" + extension);
    parsed(fmt::format("jsonl -j 1 -o {} {}", first, input));
    parsed(fmt::format("jsonl -j 3 --block-size 5000 -o {} {}", second, input));
    CHECK((read_file(first) == read_file(second)));
    CHECK(read_file(first).size() < lines.size() / 10);
    CHECK((parsed("jsonl " + first) == lines));
  }
  parsed("jsonl -o " + folder / "empty.jsonl.gz " + nothing);
  Outcome unpacked = shell("gzip -dc " + folder / "empty.jsonl.gz " + folder / "first.jsonl.gz");
  CHECK(unpacked.status == 0);
  CHECK((unpacked.out == lines));
}

}  // namespace shiftwork::test
