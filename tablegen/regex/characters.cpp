#include "tablegen/regex/characters.h"

#include <algorithm>
#include <charconv>

namespace shiftwork {
namespace {

constexpr CodeRange kSurrogates{0xD800, 0xDFFF};

bool is_scalar_value(uint32_t code) {
  return code <= kLastCodePoint && (code < kSurrogates.first || code > kSurrogates.last);
}

std::string utf8_of(uint32_t code) {
  std::string text;
  append_character(text, {code});
  return text;
}

std::optional<uint32_t> hex_value(std::string_view digits) {
  uint32_t value = 0;
  auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

std::optional<Character> take_hex_escape(std::string_view& text) {
  bool braced = text.substr(1).starts_with('{'), is_byte = text[0] == 'x' && !braced;
  size_t begin = braced ? 2 : 1, end = is_byte ? 3 : 5;
  if (braced) end = text.find('}');
  if (end > text.size()) return std::nullopt;
  std::optional<uint32_t> value = hex_value(text.substr(begin, end - begin));
  if (!value || !is_scalar_value(*value)) return std::nullopt;
  text.remove_prefix(braced ? end + 1 : end);
  return Character{*value, is_byte && *value > 0x7F};
}

// The last code point of the first part, if `range` must be cut for each of its bytes to vary independently.
std::optional<uint32_t> cut_point(CodeRange range) {
  for (uint32_t last_of_length : {0x7Fu, 0x7FFu, 0xFFFFu}) {
    if (range.first <= last_of_length && last_of_length < range.last) return last_of_length;
  }
  if (range.last <= 0x7F) return std::nullopt;
  for (uint32_t low_bits : {0x3Fu, 0xFFFu, 0x3FFFFu}) {
    if ((range.first | low_bits) == (range.last | low_bits)) break;
    if ((range.first & low_bits) != 0) return range.first | low_bits;
    if ((range.last & low_bits) != low_bits) return (range.last & ~low_bits) - 1;
  }
  return std::nullopt;
}

ClassBytes utf8_bytes(const std::vector<CodeRange>& ranges) {
  std::vector<CodeRange> excluded = other_code_points(ranges);
  excluded.push_back(kSurrogates);
  std::vector<CodeRange> pending = other_code_points(excluded);
  ClassBytes bytes;
  while (!pending.empty()) {
    CodeRange range = pending.back();
    pending.pop_back();
    if (std::optional<uint32_t> cut = cut_point(range)) {
      pending.insert(pending.end(), {{range.first, *cut}, {*cut + 1, range.last}});
    } else if (range.last <= 0x7F) {
      bytes.single |= byte_range(range.first, range.last);
    } else {
      std::string first = utf8_of(range.first), last = utf8_of(range.last);
      std::vector<ByteSet>& sequence = bytes.sequences.emplace_back();
      for (size_t i = 0; i < first.size(); ++i) {
        sequence.push_back(byte_range(static_cast<uint8_t>(first[i]), static_cast<uint8_t>(last[i])));
      }
    }
  }
  return bytes;
}

}  // namespace

ByteSet byte_range(uint32_t first, uint32_t last) { return ~ByteSet() >> (255 - (last - first)) << first; }

Character take_character(std::string_view& text) {
  auto lead = static_cast<uint8_t>(text[0]);
  size_t size = 1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
  uint32_t code = size == 1 ? lead : lead & (0x7F >> size);
  for (char byte : text.substr(1, size - 1)) code = code << 6 | (byte & 0x3F);
  bool valid = is_scalar_value(code) && utf8_of(code) == text.substr(0, size);
  text.remove_prefix(valid ? size : 1);
  return valid ? Character{code} : Character{lead, true};
}

std::optional<Character> take_escape(std::string_view& text) {
  constexpr std::string_view kLetters = "nrtfvae0", kMeanings{"\n\r\t\f\v\a\x1B\0", 8};
  if (text.empty()) return std::nullopt;
  if (text[0] == 'x' || text[0] == 'u') return take_hex_escape(text);
  if (text[0] == '0' && text.size() > 1 && text[1] >= '0' && text[1] <= '7') return std::nullopt;  // octal
  if (size_t index = kLetters.find(text[0]); index != std::string_view::npos) {
    text.remove_prefix(1);
    return Character{static_cast<uint8_t>(kMeanings[index])};
  }
  if (std::isalnum(static_cast<uint8_t>(text[0])) != 0) return std::nullopt;
  return take_character(text);
}

void append_character(std::string& text, Character character) {
  uint32_t code = character.value;
  if (character.raw || code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  int following = 1 + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>(0xFF80 >> following | code >> 6 * following);
  while (following-- > 0) text += static_cast<char>(0x80 | (code >> 6 * following & 0x3F));
}

std::vector<CodeRange> other_code_points(std::vector<CodeRange> ranges) {
  std::sort(ranges.begin(), ranges.end(), [](CodeRange a, CodeRange b) { return a.first < b.first; });
  std::vector<CodeRange> others;
  uint32_t next = 0;
  for (CodeRange range : ranges) {
    if (range.first > next) others.push_back({next, range.first - 1});
    next = std::max(next, range.last + 1);
  }
  if (next <= kLastCodePoint) others.push_back({next, kLastCodePoint});
  return others;
}

void CharacterClass::add(Character first, Character last) {
  if (!last.raw) {
    ranges.push_back({first.value, last.value});
    return;
  }
  if (first.value < 0x80) ranges.push_back({first.value, 0x7F});
  raw_bytes |= byte_range(std::max(first.value, 0x80u), last.value);
}

void CharacterClass::add_other_cases() {
  struct Alphabet {
    uint32_t upper, lower, size;
  };
  constexpr Alphabet kAlphabets[] = {{'A', 'a', 26},    {0xC0, 0xE0, 23},   {0xD8, 0xF8, 7},   {0x391, 0x3B1, 17},
                                     {0x3A3, 0x3C3, 9}, {0x400, 0x450, 16}, {0x410, 0x430, 32}};
  auto add_shifted = [&](CodeRange range, uint32_t from, uint32_t to, uint32_t size) {
    uint32_t first = std::max(range.first, from), last = std::min(range.last, from + size - 1);
    if (first <= last) ranges.push_back({first - from + to, last - from + to});
  };
  for (size_t i = ranges.size(); i-- > 0;) {
    for (auto [upper, lower, size] : kAlphabets) {
      add_shifted(ranges[i], upper, lower, size);
      add_shifted(ranges[i], lower, upper, size);
    }
  }
}

ClassBytes class_bytes(const CharacterClass& characters, bool counted) {
  ClassBytes listed;
  bool is_ascii = std::all_of(characters.ranges.begin(), characters.ranges.end(),
                              [](CodeRange range) { return range.last <= 0x7F; });
  if (is_ascii) {
    for (CodeRange range : characters.ranges) listed.single |= byte_range(range.first, range.last);
  } else {
    listed = utf8_bytes(characters.ranges);
  }
  listed.single |= characters.raw_bytes;
  if (!characters.negated) return listed;
  if (characters.raw_bytes.any() && is_ascii) return {~listed.single, {}};

  ClassBytes others = utf8_bytes(other_code_points(characters.ranges));
  // No part of an excluded character may pass as a stray byte.
  ByteSet strays = byte_range(counted || !is_ascii ? 0xC0 : 0x80, 0xFF) & ~characters.raw_bytes;
  for (const std::vector<ByteSet>& sequence : listed.sequences) strays &= ~sequence[0];
  others.single |= strays;
  return others;
}

}  // namespace shiftwork
