#include "tests/fuzz/targets.h"
#include "tests/support/catch.h"

namespace shiftwork::test {
namespace {

TEST_CASE("each fuzz target gets past its first checks on its seeds") {
  for (const FuzzTarget& target : fuzz_targets()) {
    CAPTURE(target.name);
    for (const std::string& seed : target.seeds()) CHECK(target.run(seed));
  }
}

}  // namespace
}  // namespace shiftwork::test
