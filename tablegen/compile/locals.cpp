#include "tablegen/compile/locals.h"

#include <algorithm>

namespace shiftwork {

void add_locals(const Grammar& grammar, ValueSchema& schema) {
  for (const LocalDeclaration& local : grammar.locals) {
    auto nonterminal = [&](const std::string& name) {
      auto found = std::ranges::find(grammar.symbols.begin() + grammar.terminal_count, grammar.symbols.end(), name,
                                     &Symbol::name);
      if (found == grammar.symbols.end()) throw grammar.error(local.where, "%local: no rule defines " + name);
      return static_cast<SymbolId>(found - grammar.symbols.begin());
    };
    auto field = std::ranges::find_if(schema.record_members, [&](const ValueSchema::Member& member) {
      return member.repeated && schema.names[member.name] == local.field;
    });
    if (field == schema.record_members.end())
      throw grammar.error(local.where, "%local: the record has no array " + local.field);
    schema.locals.push_back({field->name, nonterminal(local.declarer), nonterminal(local.scope)});
  }
}

}  // namespace shiftwork
