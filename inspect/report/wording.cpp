#include "inspect/report/wording.h"

#include <array>

namespace shiftwork {
namespace {

std::string arrow_text(const Grammar& grammar, RuleId rule, uint32_t dot) {
  std::vector<std::string> words = names_of(grammar, grammar.rules[rule].rhs);
  if (rule == 0) words.pop_back();
  std::string lhs = rule == 0 ? words[0] + "'" : grammar.symbols[grammar.rules[rule].lhs].name;
  if (dot <= words.size()) words.insert(words.begin() + dot, ".");
  return lhs + " -> " + (words.empty() ? "%empty" : join_words(words));
}

size_t character_count(std::string_view text) {
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string join_words(std::span<const std::string> words, std::string_view separator) {
  std::string text;
  for (const std::string& word : words) text.append(&word == words.data() ? "" : separator).append(word);
  return text;
}

std::string counted(size_t count, std::string_view noun) {
  return std::to_string(count).append(" ").append(noun).append(count == 1 ? "" : "s");
}

std::vector<std::string> names_of(const Grammar& grammar, std::span<const SymbolId> symbols) {
  std::vector<std::string> names;
  for (SymbolId symbol : symbols) names.push_back(grammar.symbols[symbol].name);
  return names;
}

std::string names_text(const Grammar& grammar, std::span<const SymbolId> symbols) {
  return join_words(names_of(grammar, symbols));
}

std::vector<std::string> sorted_names(const Grammar& grammar, ConstBitRow tokens) {
  std::vector<std::string> names = names_of(grammar, bits::members<SymbolId>(tokens));
  std::sort(names.begin(), names.end());
  return names;
}

std::string arrow_rule(const Grammar& grammar, RuleId rule) { return arrow_text(grammar, rule, kNone); }

std::string arrow_item(const Items& items, ItemId item) {
  return arrow_text(items.grammar(), items.rule(item), items.dot(item));
}

std::string_view method_title(Method method) {
  constexpr std::array<std::string_view, 5> kTitles = {"LR(0)", "SLR(1)", "LALR(1)", "IELR(1)", "canonical LR(1)"};
  return kTitles[static_cast<size_t>(method)];
}

std::string in_columns(const std::vector<std::vector<std::string>>& rows, std::string_view indent) {
  std::vector<size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], character_count(row[i]));
  }
  std::string text;
  for (const std::vector<std::string>& row : rows) {
    text += indent;
    for (size_t i = 0; i < row.size(); ++i) {
      text += row[i];
      if (i + 1 < row.size()) text.append(widths[i] - character_count(row[i]) + 2, ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

}  // namespace shiftwork
