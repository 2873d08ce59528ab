// One record per input.
#pragma once

#include "engine/frame/framer.h"

namespace shiftwork {

class FileFramer : public Framer {
 public:
  using Framer::Framer;

  uint64_t guess_start(Scanner*) override { return kUnlimited; }
  void scan(uint64_t start, Scanner& scanner, Scan& scan) override;
  uint64_t take(uint64_t start) override;

 protected:
  // Makes `reject` reach to the end of the input.
  uint64_t extend_to_end(Reject& reject);

 private:
  bool read_all(uint64_t start);
};

}  // namespace shiftwork
