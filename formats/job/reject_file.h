#pragma once

#include "engine/emit/reject_json.h"
#include "engine/output/output_file.h"
#include "engine/output/terminal_text.h"

namespace shiftwork {

// The --rejects file.
class RejectFile {
 public:
  explicit RejectFile(const std::string& path) : file_(path) {}

  void add(const Reject& reject) {
    constexpr size_t kFlushSize = 256 << 10;
    unwritten_ += reject_json_line(reject);
    if (unwritten_.size() >= kFlushSize) flush();
  }

  // Gives the file its name.
  void finish() {
    flush();
    file_.finish();
  }

 private:
  void flush() {
    ByteBuffer shown;
    if (file_.is_terminal()) escape_for_terminal(unwritten_, shown);
    file_.write(shown.empty() ? unwritten_ : shown.view());
    unwritten_.clear();
  }

  OutputFile file_;
  std::string unwritten_;
};

}  // namespace shiftwork
