// The whole of tablegen in one call.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/tables/table_set.h"
#include "tablegen/grammar/grammar.h"
#include "tablegen/lr/build.h"

namespace shiftwork {

struct CompileSettings {
  std::optional<Method> method;  // default: the grammar's own, else IELR for .lr and LALR for Bison files
  std::string table_encoding = "auto";
  uint32_t max_states = kDefaultMaxStates;
};

// Conflicts in a .lr grammar that neither precedence nor %expect covers.
class ConflictError : public GrammarError {
 public:
  explicit ConflictError(const GrammarError& error) : GrammarError(error) {}
};

Method effective_method(const Grammar& grammar, std::optional<Method> chosen);

// Throws GrammarError. Appends the grammar's warnings and its own to `warnings`.
TableSet compile_grammar(const Grammar& grammar, const CompileSettings& settings = {},
                         std::vector<Diagnostic>* warnings = nullptr);

}  // namespace shiftwork
