#include "inspect/lab/encodings.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/parse_trials.h"
#include "tools/cli/report_file.h"
#include "tools/cli/sample_corpus.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_encodings(const Arguments& arguments) {
  constexpr size_t kDefaultSample = 256 << 10;
  ComparisonSettings settings{.tuned = arguments.has("--tuned")};
  settings.repetitions = arguments.number("--repetitions", 1, 1000).value_or(settings.repetitions);
  size_t tokens = arguments.number("--sample", 1, 1 << 30).value_or(kDefaultSample);
  Run run(arguments, "GRAMMAR", "CORPUS");
  ReportFile page(arguments, "--html");

  ParseTrials trials(run);
  CorpusSample sample = read_sample(run, tokens);
  settings.time_parse = [&](auto tables) { return trials.seconds_with(std::move(tables), sample.stats); };
  EncodingComparison comparison = compare_encodings(run.tables()->lr, sample.sentences, settings);
  if (page) page.write(comparison_html(comparison, printable(report_subject(arguments))));
  print_result(arguments.has("--json") ? comparison_json(comparison) : comparison_text(comparison));
  return exit_status(sample.stats);
}

const bool encodings_registered = add_command({
    "encodings",
    "Compare the size and speed of every table encoding on a corpus",
    grammar_options() +
        std::vector<Option>{
            corpus_option(),
            {"--json", "", "Print one JSON object"},
            {"--html", "FILE", "Also write a page with a plot of size against speed"},
            {"--sample", "TOKENS", "Measure on the corpus's first TOKENS; default 256K"},
            {"--repetitions", "N", "Timed runs per encoding and lane count; default 7"},
            {"--tuned", "", "Lay the tables out for the corpus, as compile --tune does"},
        } +
        run_options(),
    {
        "shiftwork encodings sql queries.sql",
        "shiftwork encodings c11.y corpus.tok --html encodings.html",
    },
    run_encodings,
});

}  // namespace
}  // namespace shiftwork::cli
