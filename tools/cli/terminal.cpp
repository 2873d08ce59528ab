#include "tools/cli/terminal.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <system_error>

#include "shiftwork/error.h"

namespace shiftwork::cli {
namespace {

constexpr std::string_view kRed = "1;31", kYellow = "1;33", kGreen = "1;32", kBold = "1";

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

// The length of the character at the start of `text`, or 0 if a terminal should not be given it.
size_t harmless_length(std::string_view text) {
  auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7F ? 1 : 0;
  size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (char byte : text.substr(1, length - 1)) {
    if (!is_continuation(byte)) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  constexpr char32_t kLeast[] = {0, 0, 0xA0, 0x800, 0x10000};
  bool reorders_text = (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  bool is_character = code >= kLeast[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return is_character && !reorders_text ? length : 0;
}

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string painted(std::string_view style, std::string_view text) {
  static const bool colour = messages_reach_terminal() && environment("NO_COLOR").empty();
  return colour ? fmt::format("\x1B[{}m{}\x1B[0m", style, text) : std::string(text);
}

// Text that does not end its line is a status, and is wiped before whatever comes next.
void write_message(std::string_view text) {
  static std::mutex mutex;
  static size_t status_width = 0;
  std::lock_guard lock(mutex);
  std::string bytes = status_width > 0 ? "\r" + std::string(status_width, ' ') + "\r" : "";
  bytes += text;
  std::fwrite(bytes.data(), 1, bytes.size(), stderr);
  status_width = text.ends_with('\n') ? 0 : text.size();
}

void print_labelled(std::string_view place, std::string_view style, std::string_view label, std::string_view message) {
  write_message(fmt::format("{}: {}: {}\n", painted(kBold, printable(place)), painted(style, label),
                            printable(message, /*keep_lines=*/true)));
}

}  // namespace

std::string printable(std::string_view text, bool keep_lines) {
  std::string shown;
  while (!text.empty()) {
    size_t length = keep_lines && text[0] == '\n' ? 1 : harmless_length(text);
    if (length > 0) {
      shown += text.substr(0, length);
    } else {
      shown += text[0] == '\t' ? "\\t" : fmt::format("\\x{:02X}", static_cast<uint8_t>(text[0]));
    }
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return shown;
}

void print_result(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
  Error::Kind kind = errno == EPIPE ? Error::Kind::kClosedPipe : Error::Kind::kIo;
  throw Error(kind, "cannot write to standard output: " + std::generic_category().message(errno));
}

void print_error(std::string_view message) { print_labelled("shiftwork", kRed, "error", message); }
void print_warning(std::string_view message) { print_labelled("shiftwork", kYellow, "warning", message); }
void print_note(std::string_view message) { write_message(printable(message, /*keep_lines=*/true) + '\n'); }

void print_fault(std::string_view place, std::string_view label, std::string_view message) {
  print_labelled(place, kRed, label, message);
}

void print_caret(std::string_view line, size_t index) {
  constexpr size_t kBefore = 70, kAfter = 40;
  index = std::min(index, line.size());
  size_t begin = index - std::min(index, kBefore), end = std::min(line.size(), index + kAfter);
  while (begin > 0 && begin < index && is_continuation(line[begin])) ++begin;
  while (end > index && end < line.size() && is_continuation(line[end])) --end;
  std::string before = (begin > 0 ? "..." : "") + printable(line.substr(begin, index - begin));
  std::string after = printable(line.substr(index, end - index)) + (end < line.size() ? "..." : "");
  size_t width = before.size() - std::count_if(before.begin(), before.end(), is_continuation);
  write_message(fmt::format("  {}{}\n  {}{}\n", before, after, std::string(width, ' '), painted(kGreen, "^")));
}

bool messages_reach_terminal() { return isatty(STDERR_FILENO) != 0 && environment("TERM") != "dumb"; }

void show_status(std::string_view line) { write_message(line); }

}  // namespace shiftwork::cli
