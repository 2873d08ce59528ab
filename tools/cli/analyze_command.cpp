#include "inspect/lab/sizes.h"
#include "inspect/report/analysis.h"
#include "inspect/report/bracket_section.h"
#include "inspect/report/item_sets.h"
#include "inspect/report/lexer_section.h"
#include "tablegen/attributes/compile.h"
#include "tablegen/attributes/report.h"
#include "tablegen/lexer/pattern_union.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

constexpr size_t kConflictsForPeople = 20;

AnalysisOptions analysis_options(const Arguments& arguments) {
  AnalysisOptions options{.classify = arguments.has("--classify"),
                          .rounds = arguments.has("--rounds"),
                          .items = arguments.has("--items"),
                          .table = arguments.has("--table"),
                          .contexts = arguments.has("--contexts")};
  if (!arguments.has("--json")) options.max_conflicts = kConflictsForPeople;
  options.max_conflicts = arguments.number("--max-conflicts").value_or(options.max_conflicts);
  return options;
}

// A graph is the whole of the output.
void check_graph_stands_alone(const Arguments& arguments) {
  int graphs = arguments.has("--graphviz") + arguments.has("--attribute-graph");
  bool report = false;
  for (const char* flag : {"--json", "--classify", "--rounds", "--items", "--table", "--contexts", "--sizes"}) {
    report = report || arguments.has(flag);
  }
  if (graphs + report > 1) throw_usage("a graph cannot be combined with another report: run analyze once for each");
}

ExtraSection sizes_section(const ParserModel& model) {
  std::vector<EncodingSize> sizes = encoding_sizes(model.grammar, model.settled.table);
  return {"encodings", sizes_json(sizes), sizes_text(sizes)};
}

// Faulty attribute rules are thrown only after the report.
void print_report(const Arguments& arguments, const ParserModel& model) {
  Analysis analysis(model, analysis_options(arguments));
  if (arguments.has("--sizes")) analysis.extras.push_back(sizes_section(model));
  if (has_lexer(model.grammar)) analysis.extras.push_back(lexer_section(model));
  analysis.extras.push_back(bracket_section(model));
  AttributeReport attributes;
  if (has_attribute_rules(model.grammar)) {
    attributes = report_attributes(model.grammar);
    analysis.extras.push_back({"attributes", attributes.json, attributes.text});
  }
  print_result(arguments.has("--json") ? analysis_json(analysis) : printable(analysis_text(analysis), true));
  if (attributes.fault) throw GrammarError(*attributes.fault);
}

void print_attribute_graph(const Arguments& arguments, const Grammar& grammar) {
  if (!has_attribute_rules(grammar)) throw_usage("--attribute-graph: this grammar has no attribute rules");
  bool all = arguments.text("--attribute-graph") == "all";
  RuleId rule =
      all ? kNone : arguments.number("--attribute-graph", 1, useful_rules(grammar).size() - 1).value_or(kNone);
  print_result(attribute_graphviz(grammar, rule));
}

int run_analyze(const Arguments& arguments) {
  check_graph_stands_alone(arguments);
  CompileSettings settings = format_settings(arguments).compile;
  Grammar grammar = load_grammar(arguments);
  ParserModel model(grammar, effective_method(grammar, settings.method), settings.max_states);
  if (arguments.has("--graphviz")) {
    print_result(automaton_graph(model));
  } else if (arguments.has("--attribute-graph")) {
    print_attribute_graph(arguments, grammar);
  } else {
    print_report(arguments, model);
  }
  return !grammar.is_bison && model.has_unexpected_conflicts() ? kExitRejects : kExitOk;
}

const bool analyze_registered = add_command({
    "analyze",
    "Show a grammar's states and classes, and explain its conflicts",
    grammar_options() +
        std::vector<Option>{
            {"--json", "", "Write one JSON object"},
            {"--classify", "", "Add the grammar's classes, useless symbols, FIRST, FOLLOW and LL(1) selection sets"},
            {"--rounds", "", "Add each round of the computation of FIRST and FOLLOW"},
            {"--items", "", "Add the item sets with their lookaheads"},
            {"--table", "", "Add the ACTION and GOTO table"},
            {"--contexts", "", "Add the left contexts and LR(0) contexts as regular expressions"},
            {"--sizes", "", "Add the size of every table encoding"},
            {"--max-conflicts", "N", "Explain at most this many conflicts; default 20, or 1000 with --json"},
            {"--graphviz", "", "Write only the automaton, for Graphviz"},
            {"--attribute-graph", "RULE",
             "Write only the attribute dependencies of a rule (a number, or all), for Graphviz"},
        },
    {
        "shiftwork analyze app.lr",
        "shiftwork analyze parse.y --method ielr --classify --json",
        "shiftwork analyze app.lr --graphviz | dot -Tsvg > app.svg",
    },
    run_analyze,
});

}  // namespace
}  // namespace shiftwork::cli
