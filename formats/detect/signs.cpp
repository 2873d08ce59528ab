#include "formats/detect/signs.h"

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

constexpr size_t kMostSignLines = 100, kLongestSignLine = 400;

bool fits_shape(std::string_view text, std::string_view shape) {
  for (char wanted : shape) {
    if (text.empty()) return false;
    char byte = text[0];
    bool fits = wanted == '9' || wanted == '#' ? ascii::is_digit(byte)
                : wanted == 'A'                ? byte >= 'A' && byte <= 'Z'
                : wanted == 'a'                ? byte >= 'a' && byte <= 'z'
                                               : byte == wanted;
    if (!fits) return false;
    text.remove_prefix(wanted == '#' ? ascii::count_leading_digits(text) : 1);
  }
  return true;
}

template <class Test>
bool any_shape(std::string_view shapes, Test test) {
  for (size_t at = 0; at < shapes.size();) {
    std::string_view shape = shapes.substr(at, shapes.find('|', at) - at);
    if (test(shape)) return true;
    at += shape.size() + 1;
  }
  return false;
}

std::string_view without_colour(std::string_view line) {
  while (line.starts_with("\x1B[") && line.find('m') != line.npos) line.remove_prefix(line.find('m') + 1);
  return line;
}

bool starts_with_time(std::string_view line) {
  if (line.starts_with('[')) line.remove_prefix(1);
  return starts_with_shape(line, "#|Aaa 9|Aaa  9|Aaa Aaa |A9999 ") && has_shape(line.substr(0, 32), ":99:99");
}

}  // namespace

bool starts_with_shape(std::string_view text, std::string_view shapes) {
  return any_shape(shapes, [&](std::string_view shape) { return fits_shape(text, shape); });
}

// Each shape starts with a byte that stands for itself.
bool has_shape(std::string_view text, std::string_view shapes) {
  return any_shape(shapes, [&](std::string_view shape) {
    for (size_t at = 0; (at = text.find(shape[0], at)) != text.npos; ++at) {
      if (fits_shape(text.substr(at), shape)) return true;
    }
    return false;
  });
}

Head::Head(std::string_view text) : text_(text.substr(std::min(text.find_first_not_of(" \t\r\n"), text.size()))) {
  char line_end = text_.find('\n') == text.npos ? '\r' : '\n';
  std::vector<std::string_view> all;
  for (size_t at = 0; at < text_.size();) {
    std::string_view line = text_.substr(at, text_.find(line_end, at) - at);
    at += line.size() + 1;
    size_t indent = line.find_first_not_of(std::string_view(" \t\r\0", 4));
    if (indent == line.npos) continue;
    bool is_indented = line[0] == ' ' || line[0] == '\t';
    line = without_colour(line.substr(indent, kLongestSignLine));
    if (all.size() < kMostSignLines) all.push_back(line);
    if (is_indented) continue;
    if (lines_.size() < kMostSignLines) lines_.push_back(line);
    ++unindented_;
    timed_ += starts_with_time(line);
  }
  // Where every line is indented, the first was taken not to be.
  if (text_.data() != text.data() && text_.data()[-1] != '\n' && unindented_ == 1) lines_ = std::move(all);
}

bool Head::some_line_starts(std::string_view shapes) const {
  return std::ranges::any_of(lines_, [&](std::string_view line) { return starts_with_shape(line, shapes); });
}

bool Head::some_line_has(std::string_view shapes) const {
  return std::ranges::any_of(lines_, [&](std::string_view line) { return has_shape(line, shapes); });
}

bool is_level_word(std::string_view word) {
  constexpr std::string_view kLevels[] = {"trace", "debug",  "info", "notice",   "warn", "warning", "error", "err",
                                          "fatal", "severe", "crit", "critical", "inf",  "wrn",     "dbg",   "verbose"};
  word.remove_prefix(std::min(word.find_first_not_of("[<("), word.size()));
  word = word.substr(0, word.find_first_of("]>): \t"));
  return std::ranges::any_of(kLevels, [&](std::string_view level) { return ascii::equal_ignoring_case(word, level); });
}

}  // namespace shiftwork
