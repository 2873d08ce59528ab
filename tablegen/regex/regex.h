// Regular expressions: their syntax tree, and the ways into and out of it.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "shiftwork/error.h"
#include "tablegen/regex/characters.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

constexpr uint32_t kMaxDfaStates = 50'000;
constexpr uint32_t kMaxRegexDepth = 200;  // bounds the recursion of every pass

class RegexError : public Error {
 public:
  RegexError(size_t offset, const std::string& message) : Error(Kind::kUsage, message), offset(offset) {}
  static RegexError too_large();
  static RegexError too_deep(size_t offset);
  // For an expression that stands in no file.
  RegexError quoting(std::string_view text) const;

  size_t offset;  // into the expression's text
};

struct Regex;
using RegexPtr = std::shared_ptr<const Regex>;

struct Regex {
  enum class Kind : uint8_t { kClass, kSequence, kUnion, kIntersection, kComplement, kRepeat, kIgnoreCase };
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  Kind kind = Kind::kSequence;
  std::vector<RegexPtr> parts;
  CharacterClass characters;     // kClass
  uint32_t least = 0, most = 0;  // kRepeat
  uint32_t depth = 0;

  static RegexPtr of(CharacterClass characters);
  static RegexPtr of(Character character);
  static RegexPtr of(Kind kind, std::vector<RegexPtr> parts);
  static RegexPtr repeat(RegexPtr part, uint32_t least, uint32_t most);
  static RegexPtr literal(std::string_view text);
};

struct RegexSyntax {
  bool textbook = false;  // & ~ ε ∅ are special
  bool line_end = false;  // a trailing $ matches '\n'
  // What {NAME} stands for. It may throw, or return null for an unknown name.
  std::function<RegexPtr(std::string_view name)> fragment;
};

// All throw RegexError.
RegexPtr parse_regex(std::string_view text, const RegexSyntax& syntax = {});
Dfa build_dfa(const Regex& regex);
Dfa compile_regex(std::string_view text, const RegexSyntax& syntax = {});
// For --record-start: the DFA is run on a line and one '\n', and looks for a prefix that matches.
// Its errors quote the expression.
Dfa compile_record_start(std::string_view text);

}  // namespace shiftwork
