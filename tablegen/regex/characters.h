// Sets of characters, and their spelling in UTF-8.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

constexpr uint32_t kLastCodePoint = 0x10FFFF;

using ByteSet = std::bitset<256>;
ByteSet byte_range(uint32_t first, uint32_t last);

// A code point, or a byte above 0x7F that stands for itself.
struct Character {
  uint32_t value = 0;
  bool raw = false;
};

// Removes the first character of `text`, which is not empty.
Character take_character(std::string_view& text);
// Removes an escape that names one character, given what follows its backslash: n, xHH, uHHHH, u{H...} and the like.
std::optional<Character> take_escape(std::string_view& text);
void append_character(std::string& text, Character character);

struct CodeRange {
  uint32_t first, last;
};

std::vector<CodeRange> other_code_points(std::vector<CodeRange> ranges);

struct CharacterClass {
  std::vector<CodeRange> ranges;
  ByteSet raw_bytes;
  bool negated = false;

  void add(Character first, Character last);
  // Adds the other case of the basic Latin, Latin-1, Greek and Cyrillic letters.
  void add_other_cases();
};

// A class as bytes: one of `single`, or one byte from each set of some sequence.
struct ClassBytes {
  ByteSet single;
  std::vector<std::vector<ByteSet>> sequences;
};

// A negated class also matches a stray byte above 0x7F, so that text in other encodings parses. Where characters
// are `counted`, a continuation byte is not one, or a single character could pass for several.
ClassBytes class_bytes(const CharacterClass& characters, bool counted);

}  // namespace shiftwork
