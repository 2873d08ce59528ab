// How a format does on the sample, by parsing it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/tables/table_set.h"

namespace shiftwork::inference {

struct SampleFit {
  uint64_t accepted = 0, rejected = 0;
  uint64_t unsplit_bytes = 0;  // of the fields `message` and `extra`

  double share() const {
    return accepted == 0 ? 0 : static_cast<double>(accepted) / static_cast<double>(accepted + rejected);
  }
};

// What a later stretch has before its first record belongs to one that was not sampled, and does not count.
SampleFit try_on_sample(const std::shared_ptr<const TableSet>& tables, const std::vector<std::string>& stretches);

}  // namespace shiftwork::inference
