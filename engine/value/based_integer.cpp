#include "engine/value/based_integer.h"

#include <charconv>

#include "engine/value/numbers.h"

namespace shiftwork {

std::optional<int64_t> read_integer_in_base(std::string_view text, int base) {
  if (base == 10) return read_integer(text);
  bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  char letter = base == 2 ? 'b' : base == 8 ? 'o' : 'x';
  if (text.size() > 2 && text[0] == '0' && (text[1] | 0x20) == letter) text.remove_prefix(2);
  uint64_t size = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size, base);
  if (error != std::errc() || end != text.data() + text.size() || size > uint64_t{INT64_MAX} + negative)
    return std::nullopt;
  return static_cast<int64_t>(negative ? 0 - size : size);
}

}  // namespace shiftwork
