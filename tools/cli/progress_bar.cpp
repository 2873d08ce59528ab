#include "tools/cli/progress_bar.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/cli/terminal.h"

namespace shiftwork::cli {

std::string counted(uint64_t count, std::string_view noun) {
  std::string digits = std::to_string(count);
  for (size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return fmt::format("{} {}{}", digits, noun, count == 1 ? "" : "s");
}

std::string byte_amount(double bytes) {
  constexpr std::string_view kUnits[] = {"B", "kB", "MB", "GB", "TB"};
  size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < std::size(kUnits); ++unit) bytes /= 1000;
  return fmt::format("{:.{}f} {}", bytes, unit == 0 ? 0 : 1, kUnits[unit]);
}

ProgressBar::~ProgressBar() { show_status(""); }

void ProgressBar::update(const JobProgress& progress) {
  constexpr size_t kWidth = 20;
  Clock::time_point now = Clock::now();
  if (now - shown_ < std::chrono::milliseconds(200)) return;
  shown_ = now;
  double seconds = std::chrono::duration<double>(now - start_).count();
  double done = std::max<uint64_t>(progress.bytes_done, 1);
  std::string line = fmt::format("{}  {}/s", counted(progress.accepted, "record"), byte_amount(done / seconds));
  if (progress.bytes_total) {
    double share = std::min(done / *progress.bytes_total, 1.0);
    auto left = static_cast<uint64_t>(std::round(seconds / share - seconds));
    line = fmt::format("[{:<{}}] {:3.0f}%  {}  {}:{:02} left", std::string(share * kWidth, '#'), kWidth, share * 100,
                       line, left / 60, left % 60);
  }
  show_status(line);
}

}  // namespace shiftwork::cli
