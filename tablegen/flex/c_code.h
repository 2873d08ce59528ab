// Just enough of C and C++ to see what a scanner's actions do: words, macros and the bodies of functions.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork::flex {

// Names, numbers, literals with their quotes, and operators. Once expanded, `a::b` is `b`, and `a.b` is one name.
using Words = std::vector<std::string>;
using Code = std::span<const std::string>;

// Up to the first line end outside braces, comments and literals; npos if a brace stays open.
size_t action_length(std::string_view text);

// Without comments and lines for the preprocessor.
Words words_of(std::string_view text);
// The index after the bracket that closes the one at `open`, or the size.
size_t after_brackets(Code code, size_t open);
Code inside_brackets(Code code, size_t open);
// `code` stands between a call's parentheses.
std::vector<Code> split_arguments(Code code);
std::string run_together(Code code);

// The text of a "string" or a 'c'.
std::optional<std::string> literal_in(std::string_view word, char quote);
std::optional<int64_t> number_in(std::string_view word);
std::string in_lower_case(std::string text);

inline bool is_c_name(std::string_view word) {
  return !word.empty() && (std::isalpha(static_cast<unsigned char>(word[0])) != 0 || word[0] == '_');
}
inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

class CCode {
 public:
  struct Function {
    Words parameters, body;  // the body is expanded
  };

  // Macros with these names are not expanded, since their names say what they do.
  CCode(std::string_view code, const std::vector<std::string>& kept_names);

  Words expand(std::string_view action) const;
  const std::map<std::string, Function>& functions() const { return functions_; }

 private:
  struct Macro {
    bool has_parameters = false;
    Words parameters, body;
  };
  using Macros = std::map<std::string, Macro>;

  static Words preprocessed(std::string_view text, const Macros& known, Macros* defined);
  void find_functions(const Words& words);
  void expand_into(Code words, Words& active, size_t& budget, Words& out) const;
  Words expanded(Code words) const;

  Macros macros_;
  std::map<std::string, Function> functions_;

  friend Words words_of(std::string_view text);
};

}  // namespace shiftwork::flex
