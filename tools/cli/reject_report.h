// Tells of rejects: the first few on standard error, and all of them in the --rejects file.
#pragma once

#include <optional>
#include <string>

#include "engine/block/options.h"
#include "engine/output/output_file.h"

namespace shiftwork::cli {

class RejectReport {
 public:
  static constexpr uint64_t kShown = 5;

  explicit RejectReport(const std::optional<std::string>& path);

  void add(const Reject& reject);
  // In one of those shown.
  bool saw_invalid_utf8() const { return saw_invalid_utf8_; }
  // Gives the file its name.
  void finish();

 private:
  void flush();

  std::optional<OutputFile> file_;
  std::string unwritten_;
  uint64_t count_ = 0;
  bool saw_invalid_utf8_ = false;
};

}  // namespace shiftwork::cli
