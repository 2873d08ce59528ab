#include "inspect/report/lexer_section.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "engine/tables/forecast_table.h"
#include "tablegen/compile/compile.h"
#include "tablegen/lexer/hidden_tokens.h"
#include "tablegen/lexer/slow_tokens.h"

namespace shiftwork {
namespace {

std::string ways_of_scanning(const TableSet& tables) {
  std::string text;
  if (tables.scan) {
    text += fmt::format("  a scan table of {} states finds the tokens{}\n", tables.scan->state_count(),
                        tables.scan->exact ? ", which also checks the syntax" : "");
  }
  if (tables.forecast) {
    text += fmt::format("  a forecast of {} states foretells the tokens{}\n", tables.forecast->steps.state_count(),
                        !tables.scan ? ""
                        : tables.forecast->scan_merges_twins
                            ? " of derivations, and of the records that the scan table leaves"
                            : " of the records that the scan table leaves");
  }
  return text;
}

}  // namespace

ExtraSection lexer_section(const ParserModel& model) {
  constexpr size_t kMostShown = 20;
  const Grammar& grammar = model.grammar;
  const PatternSet patterns(grammar);
  std::vector<Diagnostic> warnings;
  warn_of_hidden_tokens(grammar, patterns, model.settled.table, warnings);
  TableSet tables;
  try {
    tables = compile_grammar(grammar, {.method = model.method, .max_states = model.max_states});
    warn_of_slow_tokens(grammar, patterns, tables, warnings);
  } catch (const ConflictError&) {
    // The conflicts have their own part of the report.
  } catch (const GrammarError& error) {
    warnings.push_back({error.where, error.message});
  }

  nlohmann::ordered_json json = {{"scan_states", tables.scan ? tables.scan->state_count() : 0},
                                 {"forecast_states", tables.forecast ? tables.forecast->steps.state_count() : 0},
                                 {"warnings", nlohmann::ordered_json::array()}};
  std::string text = ways_of_scanning(tables);
  for (const auto& [where, message] : warnings) {
    json["warnings"].push_back({{"line", where.line}, {"message", message}});
    if (json["warnings"].size() > kMostShown) continue;
    text += where.line == 0 ? fmt::format("  warning: {}\n", message)
                            : fmt::format("  warning, line {}: {}\n", where.line, message);
  }
  if (warnings.size() > kMostShown)
    text += fmt::format("  and {} more, which --json lists\n", warnings.size() - kMostShown);
  return {"lexer", json.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace),
          text.empty() ? "" : "Lexer\n" + text};
}

}  // namespace shiftwork
