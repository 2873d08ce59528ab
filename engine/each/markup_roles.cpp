#include "engine/each/markup_roles.h"

#include "engine/each/inner_records.h"
#include "engine/tables/bracket_table.h"

namespace shiftwork {

std::vector<MarkupToken> markup_tokens(const RecordType& type) {
  using enum MarkupRole;
  constexpr std::pair<std::string_view, MarkupRole> kRoles[] = {
      {"OPEN", kOpen}, {"CLOSE", kClose}, {"ATTRIBUTE", kAttribute}, {"VALUE", kValue},   {"CUSTOM_VALUE", kValue},
      {"TEXT", kText}, {"CDATA", kText},  {"CUSTOM_TEXT", kText},    {"INDENT", kIndent}, {"DOCTYPE", kDoctype}};
  const TableSet& tables = *type.tables;
  std::vector<MarkupToken> tokens(tables.brackets->width());
  for (uint32_t token = 0; token < tokens.size(); ++token) {
    if (tables.brackets->nesting[token] < 0) tokens[token].role = kEmptyClose;
    tokens[token].converter = &type.converters[tables.values.tokens[token].front().conversion];
  }
  for (auto [name, role] : kRoles) {
    SymbolId token = terminal_named(tables, name);
    if (token == kNone) continue;
    tokens[token].role = role;
    tokens[token].has_custom_entity = name.starts_with("CUSTOM");
  }
  SymbolId text = terminal_named(tables, "TEXT"), indent = terminal_named(tables, "INDENT");
  if (text != kNone && indent != kNone) tokens[indent].converter = tokens[text].converter;
  return tokens;
}

}  // namespace shiftwork
