#include "tools/cli/job_report.h"

#include <fmt/format.h>
#include <unistd.h>

#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

constexpr uint64_t kShownRejects = 5;

void print_reject(std::string_view file, const RejectedRecord& reject) {
  print_fault(fmt::format("{}:{}:{}", file, reject.line, reject.column), "rejected", printable(reject.message));
  std::string_view text = reject.text;
  uint64_t index = reject.token_index ? reject.column - 1 : reject.offset - reject.record_offset;
  if (text.empty() || index > text.size()) return;
  size_t begin = index - std::min(index, reject.column - 1);
  print_caret(text.substr(begin, text.find_first_of("\r\n", index) - begin), index - begin);
}

// Records that go to the same terminal would run into the bar.
bool shows_progress(const Arguments& arguments) {
  bool records_on_terminal = !arguments.has("-o") && arguments.text("--to") != "none" && isatty(STDOUT_FILENO) != 0;
  return messages_reach_terminal() && !records_on_terminal && !arguments.has("--quiet");
}

}  // namespace

JobOptions JobReport::watching(JobOptions options) {
  options.on_reject = [this](std::string_view file, const RejectedRecord& reject) {
    if (rejects_++ < kShownRejects) print_reject(file, reject);
  };
  if (shows_progress(arguments_)) {
    options.on_progress = [&bar = bar_.emplace()](const JobProgress& progress) { bar.update(progress); };
  }
  return options;
}

void JobReport::conclude(const JobStats& stats) {
  bar_.reset();
  if (stats.rejected > kShownRejects && !arguments_.has("--rejects")) {
    print_note(fmt::format("... and {}; --rejects FILE keeps them all",
                           counted(stats.rejected - kShownRejects, "more reject")));
  }
  if (stats.end != ParseStats::End::kTooManyRejects) return;
  throw Error(Error::Kind::kLimit, fmt::format("stopped after {}, at reject {} (--max-rejects {})",
                                               counted(stats.accepted, "record"), stats.rejected, stats.rejected - 1));
}

}  // namespace shiftwork::cli
