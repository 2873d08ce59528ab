#include "tools/cli/reject_report.h"

#include <fmt/format.h>

#include "engine/emit/reject_json.h"
#include "engine/value/json_text.h"
#include "engine/value/spelling.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

void print_reject(const Reject& reject) {
  print_fault(fmt::format("{}:{}:{}", reject.file, reject.line, reject.column), "rejected", printable(reject.message));
  std::string_view text = reject.text;
  uint64_t index = reject.token_index ? reject.column - 1 : reject.offset - reject.record_offset;
  if (text.empty() || index > text.size()) return;
  size_t begin = index - std::min(index, reject.column - 1);
  print_caret(text.substr(begin, text.find_first_of("\r\n", index) - begin), index - begin);
}

}  // namespace

RejectReport::RejectReport(const std::optional<std::string>& path) {
  if (path) file_.emplace(*path);
}

void RejectReport::add(const Reject& reject) {
  constexpr size_t kFlushSize = 256 << 10;
  if (count_++ < kShown) {
    print_reject(reject);
    saw_invalid_utf8_ |= reject.text.size() == reject.record_length && !is_utf8(reject.text);
  }
  if (!file_) return;
  unwritten_ += reject_json_line(reject);
  if (unwritten_.size() >= kFlushSize) flush();
}

void RejectReport::flush() {
  file_->write(file_->is_terminal() ? printable(unwritten_, /*keep_lines=*/true) : unwritten_);
  unwritten_.clear();
}

void RejectReport::finish() {
  if (!file_) return;
  flush();
  file_->finish();
}

}  // namespace shiftwork::cli
