#include "tablegen/grammar/grammar.h"

#include <algorithm>

namespace shiftwork {

GrammarError Grammar::error(SourceLocation where, std::string message) const {
  size_t begin = 0;
  for (uint32_t line = 1; line < where.line && begin < source.size(); ++line) {
    begin = std::min(source.find('\n', begin), source.size() - 1) + 1;
  }
  std::string text = where.line == 0 ? "" : source.substr(begin, source.find_first_of("\r\n", begin) - begin);
  return {file, where, std::move(message), std::move(text)};
}

std::string Grammar::rule_text(RuleId rule) const {
  std::string text = symbols[rules[rule].lhs].name + ":";
  for (SymbolId symbol : rules[rule].rhs) text += " " + symbols[symbol].name;
  return rules[rule].rhs.empty() ? text + " %empty" : text;
}

}  // namespace shiftwork
