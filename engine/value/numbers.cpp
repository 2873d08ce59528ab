#include "engine/value/numbers.h"

#include <fast_float/fast_float.h>

#include <charconv>
#include <cmath>

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

std::string_view without_plus(std::string_view text) {
  return text.size() > 1 && text[0] == '+' && text[1] != '-' ? text.substr(1) : text;
}

}  // namespace

std::optional<int64_t> read_integer(std::string_view text) {
  text = without_plus(text);
  int64_t value = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

std::optional<double> read_float(std::string_view text, bool decimal_comma) {
  text = without_plus(text);
  char point = decimal_comma && text.find(',') != std::string_view::npos ? ',' : '.';
  double value = 0;
  auto [end, error] =
      fast_float::from_chars_advanced(text.data(), text.data() + text.size(), value,
                                      fast_float::parse_options(fast_float::chars_format::general, point));
  // Versions of fast_float differ in whether underflow is an error. All give zero for it, and infinity for overflow.
  if (error == std::errc::invalid_argument || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

std::optional<bool> read_bool(std::string_view text) {
  constexpr std::string_view kWords[] = {"true", "false", "yes", "no", "on", "off", "1", "0", "t", "f", "y", "n"};
  for (size_t i = 0; i < std::size(kWords); ++i) {
    if (ascii::equal_ignoring_case(text, kWords[i])) return i % 2 == 0;
  }
  return std::nullopt;
}

bool is_json_number(std::string_view text) {
  auto take = [&](char a, char b) {
    bool found = !text.empty() && (text[0] == a || text[0] == b);
    if (found) text.remove_prefix(1);
    return found;
  };
  auto take_digits = [&] {
    size_t count = ascii::count_leading_digits(text);
    text.remove_prefix(count);
    return count > 0;
  };
  take('-', '-');
  if (!take('0', '0') && !take_digits()) return false;
  if (take('.', '.') && !take_digits()) return false;
  if (take('e', 'E')) {
    take('+', '-');
    if (!take_digits()) return false;
  }
  return text.empty();
}

}  // namespace shiftwork
