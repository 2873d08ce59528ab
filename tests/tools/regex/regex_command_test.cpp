#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

TEST_CASE("regex compares two expressions") {
  Outcome same = shell("shiftwork regex --alphabet xy '~(.*y.*)' 'ε|x+'");
  CHECK(same.status == 0);
  CHECK(same.out == "equivalent\n");
  Outcome different = shell("shiftwork regex 'x+|é' 'x*'");
  CHECK(different.status == 1);
  CHECK(different.out == "not equivalent\nonly the first matches \"é\"\nonly the second matches \"\"\n");
}

TEST_CASE("regex counts the dead state only where the alphabet reaches it") {
  CHECK(shell("shiftwork regex --alphabet x '(xx)*'").out.starts_with("2 states, and no dead state\n"));
  CHECK(shell("shiftwork regex '(xx)*'").out.starts_with("2 states, 3 with the dead state\n"));
  CHECK(shell("shiftwork regex --dot x").out.starts_with("digraph"));
}

TEST_CASE("regex refuses a bad expression") {
  Outcome outcome = shell("shiftwork regex 'x(y'");
  CHECK(outcome.status == 2);
  CHECK(outcome.err.find("in /x(y/ at column 2: this '(' is never closed") != std::string::npos);
}

}  // namespace
}  // namespace shiftwork::test
