// The symbols of a Bison file while it is read, when it may not yet be known what a name stands for.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "tablegen/bison/scanner.h"

namespace shiftwork::bison {

// Until finish(), the grammar's rules hold this table's provisional numbers. Every method throws GrammarError.
class SymbolTable {
 public:
  explicit SymbolTable(Grammar& grammar);

  // Literals are tokens by themselves; a name has to be declared at some point.
  SymbolId mention(const Lexeme& lexeme);
  SymbolId declare_token(const Lexeme& lexeme);
  SymbolId declare_nonterminal(const Lexeme& lexeme);
  SymbolId add_mid_rule_action(SourceLocation where);
  SymbolId accept_symbol() const { return accept_; }

  void set_alias(SymbolId token, const Lexeme& string);
  void set_precedence(SymbolId token, uint32_t level, Associativity associativity, SourceLocation where);
  // For the token with code 0.
  void set_end_token(SymbolId token) { entries_[token].means_end = true; }

  // Gives the grammar its symbols, in Bison's order, and renumbers its rules to match.
  void finish();

 private:
  enum class Class : uint8_t { kUnknown, kToken, kNonterminal };
  struct Entry {
    Symbol symbol;
    Class kind = Class::kUnknown;
    SymbolId alias_of = kNone;
    bool means_end = false;
  };

  SymbolId entry_for(const std::string& key, std::string_view name, SourceLocation where);
  void classify(SymbolId id, Class kind, SourceLocation where);
  SymbolId resolved(SymbolId id) const { return entries_[id].alias_of == kNone ? id : entries_[id].alias_of; }
  std::vector<bool> symbols_in_rules();

  Grammar& grammar_;
  std::vector<Entry> entries_;
  std::unordered_map<std::string, SymbolId> by_key_;
  std::vector<SymbolId> tokens_, nonterminals_;  // in order of declaration
  SymbolId error_ = kNone, accept_ = kNone;
  uint32_t mid_rule_actions_ = 0;
};

}  // namespace shiftwork::bison
