// From a grammar's text to tables. Link shiftwork::tablegen.
#pragma once

#include <functional>
#include <string>

#include "shiftwork/tables.h"

namespace shiftwork {

struct CompileOptions {
  std::string name = "grammar";  // what messages call it
  // As --method and --table-encoding spell them. Empty means the default.
  std::string method, table_encoding;
  std::function<void(const std::string& message)> on_warning;
};

// Both throw GrammarError for a fault in the grammar.
Tables compile_lr(const std::string& source, const CompileOptions& options = {});
Tables compile_bison(const std::string& source, const CompileOptions& options = {});

}  // namespace shiftwork
