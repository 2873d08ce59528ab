#include "tablegen/report/analysis.h"
#include "tablegen/report/item_sets.h"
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
  int kinds = arguments.has("--graphviz");
  bool report = false;
  for (const char* flag : {"--json", "--classify", "--rounds", "--items", "--table", "--contexts"}) {
    report = report || arguments.has(flag);
  }
  if (kinds + report > 1) throw_usage("a graph cannot be combined with another report: run analyze once for each");
}

int run_analyze(const Arguments& arguments) {
  check_graph_stands_alone(arguments);
  CompileSettings settings = format_settings(arguments).compile;
  Grammar grammar = load_grammar(arguments);
  ParserModel model(grammar, effective_method(grammar, settings.method), settings.max_states);
  int status = !grammar.is_bison && model.has_unexpected_conflicts() ? kExitRejects : kExitOk;
  if (arguments.has("--graphviz")) {
    print_result(automaton_graph(model));
    return status;
  }
  Analysis analysis(model, analysis_options(arguments));
  print_result(arguments.has("--json") ? analysis_json(analysis) : analysis_text(analysis));
  return status;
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
            {"--max-conflicts", "N", "Explain at most this many conflicts; default 20, or 1000 with --json"},
            {"--graphviz", "", "Write only the automaton, for Graphviz"},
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
