#include "tablegen/grammar/byte_regex.h"

#include <map>

namespace shiftwork {
namespace {

CharacterClass other_bytes(CharacterClass characters, bool ignores_case) {
  if (ignores_case) characters.add_other_cases();
  CharacterClass others{.raw_bytes = ~characters.raw_bytes & byte_range(0x80, 0xFF)};
  for (CodeRange range : other_code_points(characters.ranges)) {
    if (range.first < 0x80) others.ranges.push_back({range.first, std::min(range.last, 0x7FU)});
  }
  return others;
}

// Fragments are shared, so each is rewritten once.
using Rewritten = std::map<std::pair<const Regex*, bool>, RegexPtr>;

RegexPtr rewrite_over_bytes(const RegexPtr& regex, bool ignores_case, Rewritten& known) {
  if (regex->kind == Regex::Kind::kClass) {
    return regex->characters.negated ? Regex::of(other_bytes(regex->characters, ignores_case)) : regex;
  }
  RegexPtr& result = known[{regex.get(), ignores_case}];
  if (result) return result;
  auto copy = std::make_shared<Regex>(*regex);
  for (RegexPtr& part : copy->parts) {
    part = rewrite_over_bytes(part, ignores_case || regex->kind == Regex::Kind::kIgnoreCase, known);
  }
  return result = copy;
}

}  // namespace

RegexPtr over_bytes(const RegexPtr& regex) {
  Rewritten known;
  return rewrite_over_bytes(regex, false, known);
}

}  // namespace shiftwork
