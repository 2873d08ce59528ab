// libFuzzer's entry points. tools/fuzz names the target and a folder for its seeds in the environment.
#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/targets.h"
#include "tests/support/files.h"

namespace {

const shiftwork::test::FuzzTarget* chosen = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int*, char***) {
  const char *name = std::getenv("SHIFTWORK_FUZZ_TARGET"), *folder = std::getenv("SHIFTWORK_FUZZ_SEEDS");
  for (const auto& target : shiftwork::test::fuzz_targets()) {
    if (name != nullptr && target.name == name) chosen = &target;
  }
  if (chosen == nullptr) {
    std::fputs("SHIFTWORK_FUZZ_TARGET names no target\n", stderr);
    std::exit(2);
  }
  if (folder == nullptr) return 0;
  int number = 0;
  for (const std::string& seed : chosen->seeds()) {
    shiftwork::test::write_file(std::string(folder) + "/seed-" + std::to_string(++number), seed);
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->run(std::string(reinterpret_cast<const char*>(data), size));
  return 0;
}
