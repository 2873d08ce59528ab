#include <fmt/format.h>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

Outcome calculate(const std::string& options, const std::string& input) {
  return shell("shiftwork parse corpora/expression/calculator.lr " + options, input);
}

TEST_CASE("computed fields and their rejects do not depend on how the run is made") {
  std::string input, expected;
  for (int n = 0; n < 3000; ++n) {
    input += fmt::format("{} * (3 - -2) / {}{}\n", n, n % 7, n % 50 == 1 ? " +" : "");
    if (n % 7 != 0 && n % 50 != 1) expected += fmt::format("{{\"value\":{}}}\n", n * 5 / (n % 7));
  }
  TempDir dir;
  auto rejects_of = [&](const std::string& options) {
    CHECK(calculate(options + " --rejects " + dir / "bad.jsonl", input).out == expected);
    return read_file(dir / "bad.jsonl");
  };
  std::string rejects = rejects_of("--kernel reference -j 1");
  CHECK(rejects.find(R"("line":1,"column":14,"offset":13,"message":"division by zero")") != std::string::npos);
  CHECK(rejects_of("") == rejects);
  CHECK(rejects_of("--kernel portable -j 2 --block-size 64") == rejects);
}

TEST_CASE("a tree shows each node's attributes") {
  std::string tree = calculate("--to tree", "2 * 3\n").out;
  for (int value : {2, 3, 6})
    CHECK(tree.find(fmt::format(R"("attributes":{{"value":{}}})", value)) != std::string::npos);
}

}  // namespace
}  // namespace shiftwork::test
