// flex's patterns, respelled as this project's regexes. Those mean the same when read by over_bytes().
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tablegen/flex/sections.h"
#include "tablegen/regex/regex.h"

namespace shiftwork::flex {

// Up to the first blank that is not quoted, in a class or in a (?x:) group.
size_t pattern_length(std::string_view text);

// Bytes as regexes.
constexpr const char* kAnyByte = "[\\x00-\\xFF]";
std::string spell_regex_byte(uint8_t byte);
std::string spell_byte_set(const ByteSet& bytes);

struct Spelled {
  std::string text;  // as in a .lr grammar, with the slashes and any flag
  RegexPtr regex;
};

struct RulePattern {
  bool at_line_start = false;
  Spelled head;
  std::optional<Spelled> context;
};

class PatternTranslator {
 public:
  struct Fragment {
    std::string name;
    Spelled pattern;
  };

  explicit PatternTranslator(const Sections& sections);

  // Throws RegexError.
  RulePattern translate(const std::string& pattern);
  // The definitions that were used, each after those that it refers to.
  const std::vector<Fragment>& fragments() const { return fragments_; }

 private:
  class Parser;

  Spelled finished(const std::string& regex) const;
  void add_fragment(const std::string& name, uint32_t depth);

  const Sections& sections_;
  bool uses_case_flag_;  // case is ignored everywhere, so letters need not be spelled in both
  std::vector<Fragment> fragments_;
};

}  // namespace shiftwork::flex
