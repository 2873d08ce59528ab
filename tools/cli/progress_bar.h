#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "formats/corpus/corpus.h"

namespace shiftwork::cli {

// "1,234,567 records"
std::string counted(uint64_t count, std::string_view noun);
// "2.4 MB"
std::string byte_amount(double bytes);

// Shows up on standard error once a run has lasted a moment, and is wiped at the end.
class ProgressBar {
 public:
  explicit ProgressBar(const std::vector<CorpusItem>& items);
  ~ProgressBar();

  void update(const Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  std::vector<uint64_t> bytes_before_ = {0};  // per input, and then the total
  bool total_known_ = true;
  Clock::time_point start_ = Clock::now(), shown_ = start_;
};

}  // namespace shiftwork::cli
