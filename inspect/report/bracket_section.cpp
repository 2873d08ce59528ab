#include "inspect/report/bracket_section.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/value/json_text.h"
#include "tablegen/brackets/automaton.h"
#include "tablegen/compile/schema.h"

namespace shiftwork {

ExtraSection bracket_section(const ParserModel& model) {
  TableSet tables{.lr = model.settled.table};
  try {
    tables.values = build_value_schema(model.grammar, false);
  } catch (const GrammarError&) {
    // Compiling reports labels that are wrong. Here the grammar is judged as one without any.
  }
  std::shared_ptr<const BracketTable> table = build_bracket_table(tables);
  std::vector<std::string> opening, closing;
  for (uint32_t token = 0; token < table->width(); ++token) {
    if (table->nesting[token] != 0) (table->nesting[token] > 0 ? opening : closing).push_back(tables.lr.names[token]);
  }
  size_t states = table->exists() ? table->state_count() - 1 : 0;

  std::string json = fmt::format(R"({{"qualifies":{},"states":{},"finds_fields":{},"obstacle":)", table->exists(),
                                 states, table->finds_values());
  if (table->obstacle.empty()) {
    json += "null";
  } else {
    append_json_string(json, table->obstacle);
  }
  std::string text = "Bracket automaton\n";
  if (!table->exists())
    return {"brackets", json + "}", text + "  the grammar does not qualify: " + table->obstacle + "\n"};
  text += fmt::format("  the grammar qualifies, with {} state{}", states, states == 1 ? "" : "s");
  text += opening.empty() ? " and no nesting\n"
                          : fmt::format("; levels open with {} and close with {}\n", fmt::join(opening, " "),
                                        fmt::join(closing, " "));
  text +=
      table->finds_values() ? "  fields are found without a tree\n" : "  it finds no fields: " + table->obstacle + "\n";
  return {"brackets", json + "}", text};
}

}  // namespace shiftwork
