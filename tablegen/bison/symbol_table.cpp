#include "tablegen/bison/symbol_table.h"

#include <fmt/format.h>

namespace shiftwork::bison {

SymbolTable::SymbolTable(Grammar& grammar) : grammar_(grammar) {
  declare_token({Lexeme::kName, "$end", {}});
  error_ = declare_token({Lexeme::kName, "error", {}});
  by_key_.emplace("YYerror", error_);
  accept_ = declare_nonterminal({Lexeme::kName, "$accept", {}});
}

SymbolId SymbolTable::entry_for(const std::string& key, std::string_view name, SourceLocation where) {
  auto [found, added] = by_key_.try_emplace(key, static_cast<SymbolId>(entries_.size()));
  if (added) {
    entries_.emplace_back();
    entries_.back().symbol.name = name;
    entries_.back().symbol.where = where;
  }
  return resolved(found->second);
}

void SymbolTable::classify(SymbolId id, Class kind, SourceLocation where) {
  Entry& entry = entries_[id];
  if (entry.kind == kind) return;
  if (entry.kind != Class::kUnknown) {
    throw grammar_.error(where,
                         entry.symbol.name + (kind == Class::kToken ? " is a nonterminal, so it cannot be a token"
                                                                    : " is a token, so it cannot have rules"));
  }
  entry.kind = kind;
  entry.symbol.where = where;
  (kind == Class::kToken ? tokens_ : nonterminals_).push_back(id);
}

SymbolId SymbolTable::mention(const Lexeme& lexeme) {
  bool character = lexeme.kind == Lexeme::kCharacter;
  // '\n' and '\012' are one token.
  std::string key = character ? std::to_string(character_value(grammar_, lexeme)) : std::string(lexeme.text);
  SymbolId id = entry_for(key, lexeme.text, lexeme.where);
  if (character || lexeme.kind == Lexeme::kString || key == "YYEOF" || key == "YYUNDEF") {
    classify(id, Class::kToken, lexeme.where);
  }
  if (key == "YYEOF") set_end_token(id);
  return id;
}

SymbolId SymbolTable::declare_token(const Lexeme& lexeme) {
  SymbolId id = mention(lexeme);
  classify(id, Class::kToken, lexeme.where);
  return id;
}

SymbolId SymbolTable::declare_nonterminal(const Lexeme& lexeme) {
  SymbolId id = mention(lexeme);
  classify(id, Class::kNonterminal, lexeme.where);
  return id;
}

SymbolId SymbolTable::add_mid_rule_action(SourceLocation where) {
  std::string name = fmt::format("$@{}", ++mid_rule_actions_);
  SymbolId id = declare_nonterminal({Lexeme::kName, name, where});
  entries_[id].symbol.helper = Helper::kMidRuleAction;
  return id;
}

void SymbolTable::set_alias(SymbolId token, const Lexeme& string) {
  SymbolId id = mention(string);
  if (id == token) return;
  const Symbol& spelled = entries_[id].symbol;
  Symbol& named = entries_[token].symbol;
  if (!spelled.alias.empty() || !named.alias.empty()) {
    const Symbol& taken = spelled.alias.empty() ? named : spelled;
    grammar_.warnings.push_back({string.where, fmt::format("{} already has the alias {}", taken.name, taken.alias)});
    return;
  }
  if (spelled.precedence != 0) set_precedence(token, spelled.precedence, spelled.associativity, string.where);
  named.alias = string.text;
  entries_[id].alias_of = token;
}

void SymbolTable::set_precedence(SymbolId token, uint32_t level, Associativity associativity, SourceLocation where) {
  Symbol& symbol = entries_[token].symbol;
  if (symbol.precedence != 0) throw grammar_.error(where, symbol.name + " already has a precedence");
  symbol.precedence = level;
  symbol.associativity = associativity;
}

std::vector<bool> SymbolTable::symbols_in_rules() {
  std::vector<bool> used(entries_.size());
  for (Rule& rule : grammar_.rules) {
    if (rule.precedence_token != kNone) rule.precedence_token = resolved(rule.precedence_token);
    for (SymbolId& id : rule.rhs) {
      id = resolved(id);
      used[id] = true;
      const Symbol& symbol = entries_[id].symbol;
      if (entries_[id].kind == Class::kUnknown) {
        throw grammar_.error(symbol.where, symbol.name + " is neither declared as a token nor given rules");
      }
    }
  }
  return used;
}

void SymbolTable::finish() {
  std::vector<bool> used = symbols_in_rules();
  std::vector<SymbolId> number(entries_.size(), kNone);
  auto place = [&](SymbolId id) {
    number[id] = static_cast<SymbolId>(grammar_.symbols.size());
    grammar_.symbols.push_back(entries_[id].symbol);
  };
  for (SymbolId id : tokens_) {
    const Entry& entry = entries_[id];
    if (entry.alias_of != kNone || (id == error_ && !used[id] && entry.symbol.precedence == 0)) continue;
    if (entry.means_end && !used[id]) {
      number[id] = kEndToken;
      grammar_.symbols[kEndToken].precedence = entry.symbol.precedence;
      grammar_.symbols[kEndToken].associativity = entry.symbol.associativity;
      continue;
    }
    if (entry.means_end) grammar_.closing_token = static_cast<uint32_t>(grammar_.symbols.size());
    place(id);
  }
  grammar_.terminal_count = static_cast<uint32_t>(grammar_.symbols.size());
  for (SymbolId id : nonterminals_) place(id);
  for (Rule& rule : grammar_.rules) {
    rule.lhs = number[rule.lhs];
    for (SymbolId& id : rule.rhs) id = number[id];
    if (rule.precedence_token != kNone) rule.precedence_token = number[rule.precedence_token];
  }
}

}  // namespace shiftwork::bison
