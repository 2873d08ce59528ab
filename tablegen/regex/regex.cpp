#include "tablegen/regex/regex.h"

#include <fmt/format.h>

#include <algorithm>

namespace shiftwork {
namespace {

std::shared_ptr<Regex> regex_over(Regex::Kind kind, std::vector<RegexPtr> parts) {
  auto regex = std::make_shared<Regex>(Regex{kind, std::move(parts)});
  for (const RegexPtr& part : regex->parts) regex->depth = std::max(regex->depth, part->depth + 1);
  if (regex->depth > kMaxRegexDepth) throw RegexError::too_deep(0);
  return regex;
}

}  // namespace

RegexError RegexError::too_large() {
  return {0, fmt::format("the pattern's automaton is too large (the limit is {} states); use smaller counted repeats, "
                         "or split the pattern into several tokens",
                         kMaxDfaStates)};
}

RegexError RegexError::too_deep(size_t offset) {
  return {offset, fmt::format("the pattern nests more than {} deep", kMaxRegexDepth)};
}

RegexError RegexError::quoting(std::string_view text) const {
  return {offset, fmt::format("in /{}/ at column {}: {}", text, offset + 1, what())};
}

RegexPtr Regex::of(CharacterClass characters) {
  return std::make_shared<Regex>(Regex{Kind::kClass, {}, std::move(characters)});
}

RegexPtr Regex::of(Character character) {
  CharacterClass characters;
  characters.add(character, character);
  return of(std::move(characters));
}

RegexPtr Regex::of(Kind kind, std::vector<RegexPtr> parts) {
  bool is_list = kind == Kind::kSequence || kind == Kind::kUnion || kind == Kind::kIntersection;
  if (is_list && parts.size() == 1) return parts[0];
  return regex_over(kind, std::move(parts));
}

RegexPtr Regex::repeat(RegexPtr part, uint32_t least, uint32_t most) {
  std::shared_ptr<Regex> regex = regex_over(Kind::kRepeat, {std::move(part)});
  regex->least = least;
  regex->most = most;
  return regex;
}

RegexPtr Regex::literal(std::string_view text) {
  std::vector<RegexPtr> parts;
  while (!text.empty()) parts.push_back(of(take_character(text)));
  return of(Kind::kSequence, std::move(parts));
}

Dfa compile_regex(std::string_view text, const RegexSyntax& syntax) { return build_dfa(*parse_regex(text, syntax)); }

Dfa compile_record_start(std::string_view text) {
  try {
    return compile_regex(text, {.line_end = true});
  } catch (const RegexError& error) {
    throw error.quoting(text);
  }
}

}  // namespace shiftwork
