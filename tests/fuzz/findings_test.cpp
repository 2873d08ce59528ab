#include <filesystem>

#include "tests/fuzz/targets.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

TEST_CASE("each fuzz target gets past its first checks on its seeds, and survives what it once found") {
  for (const FuzzTarget& target : fuzz_targets()) {
    CAPTURE(target.name);
    for (const std::string& seed : target.seeds()) CHECK(target.run(seed));
    std::filesystem::path folder = std::filesystem::path("tests/fuzz/findings") / target.name;
    if (!exists(folder)) continue;
    for (const auto& finding : std::filesystem::directory_iterator(folder)) {
      CAPTURE(finding.path());
      CHECK_NOTHROW(target.run(read_file(finding.path())));
    }
  }
}

}  // namespace
}  // namespace shiftwork::test
