#include "tablegen/compile/compile.h"

#include <fmt/format.h>

#include <algorithm>

#include "tablegen/attributes/compile.h"
#include "tablegen/brackets/automaton.h"
#include "tablegen/compile/schema.h"
#include "tablegen/compile/write_out.h"
#include "tablegen/lexer/hidden_tokens.h"
#include "tablegen/lexer/lexer_builder.h"
#include "tablegen/lexer/scanners.h"
#include "tablegen/pack/pack.h"

namespace shiftwork {
namespace {

void judge_conflicts(const Grammar& grammar, const LrResult& result, std::vector<Diagnostic>& warnings) {
  uint32_t shift_reduce = grammar.expected_shift_reduce.value_or(0);
  uint32_t reduce_reduce = grammar.expected_reduce_reduce.value_or(0);
  if (result.shift_reduce == shift_reduce && result.reduce_reduce == reduce_reduce) return;
  std::string counts =
      fmt::format("{} shift/reduce and {} reduce/reduce conflicts", result.shift_reduce, result.reduce_reduce);
  if (shift_reduce + reduce_reduce != 0)
    counts += fmt::format(", where {} and {} are expected", shift_reduce, reduce_reduce);
  if (result.shift_reduce <= shift_reduce && result.reduce_reduce <= reduce_reduce) {
    warnings.push_back({{}, "the grammar has " + counts});
    return;
  }
  std::string message =
      fmt::format("{} (the grammar has {}; `shiftwork analyze` explains them)", result.first_conflict.message, counts);
  if (!grammar.is_bison) throw ConflictError(grammar.error(result.first_conflict.where, message));
  warnings.push_back({result.first_conflict.where, message});
}

void refuse_name_clashes(const Grammar& grammar, const TableSet& tables) {
  const std::vector<std::string>& computed = tables.attributes->field_names;
  for (const ValueSchema::Member& member : tables.values.record_members) {
    const std::string& name = tables.values.names[member.name];
    if (std::find(computed.begin(), computed.end(), name) == computed.end()) continue;
    throw grammar.error(grammar.symbols[grammar.start()].where,
                        "`" + name + "` is both a label and an attribute of the start symbol; rename one");
  }
}

}  // namespace

Method effective_method(const Grammar& grammar, std::optional<Method> chosen) {
  return chosen.value_or(grammar.method.value_or(grammar.is_bison ? Method::kLalr : Method::kIelr));
}

TableSet compile_grammar(const Grammar& grammar, const CompileSettings& settings, std::vector<Diagnostic>* warnings) {
  std::vector<Diagnostic> unwanted;
  if (warnings == nullptr) warnings = &unwanted;

  Method method = effective_method(grammar, settings.method);
  TableSet tables{std::string(method_name(method)), grammar.source, grammar.is_bison};
  LrResult result = build_lr_table(grammar, method, settings.max_states);
  if (result.shift_reduce + result.reduce_reduce != 0) {
    if (auto written_out = write_out_helpers(grammar, settings.max_states))
      return compile_grammar(*written_out, settings, warnings);
  }
  warnings->insert(warnings->end(), grammar.warnings.begin(), grammar.warnings.end());
  judge_conflicts(grammar, result, *warnings);
  tables.lr = std::move(result.table);
  tables.attributes = compile_attributes(grammar);
  tables.values = build_value_schema(grammar, tables.attributes && !tables.attributes->field_names.empty());
  if (tables.attributes) refuse_name_clashes(grammar, tables);
  tables.framing = build_framing(grammar);
  tables.packed = pack_tables(tables.lr, settings.table_encoding);
  if (!has_lexer(grammar)) {
    tables.brackets = build_bracket_table(tables);
    return tables;
  }

  PatternSet patterns(grammar);
  warn_of_hidden_tokens(grammar, patterns, tables.lr, *warnings);
  tables.lexer = build_lexer(grammar, patterns, tables.lr, tables.framing);
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    tables.token_lines.push_back(grammar.symbols[token].where.line);
  }
  build_scanners(patterns, tables);
  if (!patterns.has_modes()) tables.brackets = build_bracket_table(tables);
  return tables;
}

}  // namespace shiftwork
