// Just enough of C and C++ to see what a scanner's actions do: words, macros and the bodies of functions.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork::flex {

// Names, numbers, literals with their quotes, `##`, `==`, and single marks.
using Words = std::vector<std::string>;

// Up to the first line end outside braces, comments and literals; npos if a brace stays open.
size_t action_length(std::string_view text);

// The index after the bracket that closes the one at `open`, or the size.
size_t after_brackets(std::span<const std::string> words, size_t open);

inline bool is_c_name(std::string_view word) {
  return !word.empty() && (std::isalpha(static_cast<unsigned char>(word[0])) != 0 || word[0] == '_');
}

class CCode {
 public:
  // Macros with these names are not expanded, since their names say what they do.
  CCode(std::string_view code, std::vector<std::string> kept_names);

  Words expand(std::string_view action) const;
  // With its braces, and expanded. Empty for an unknown function.
  Words body_of(const std::string& function) const;

 private:
  struct Macro {
    bool has_parameters = false;
    Words parameters, body;
  };

  void define(std::string_view line);
  void expand_into(std::span<const std::string> words, Words& active, size_t& budget, Words& out) const;
  Words expanded(const Words& words) const;

  std::map<std::string, Macro> macros_;
  std::map<std::string, Words> functions_;
};

}  // namespace shiftwork::flex
