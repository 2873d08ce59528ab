#include "inspect/lab/profile_report.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/report_file.h"
#include "tools/cli/run_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_profile(const Arguments& arguments) {
  constexpr size_t kDefaultTop = 10;
  size_t top = arguments.number("--top", 1).value_or(kDefaultTop);
  Run run(arguments, "GRAMMAR", "CORPUS");
  ReportFile flame(arguments, "--flame"), page(arguments, "--html");

  std::unique_ptr<Profiler> profiler = make_profiler(run.tables(), flame || page);
  Stats stats = run.parse(*profiler);
  const LrTable& lr = run.tables()->lr;
  const Profile& profile = profiler->profile();
  if (flame) flame.write(collapsed_stacks(lr, profile));
  if (page) page.write(profile_html(*run.tables(), profile, top, printable(report_subject(arguments))));
  if (arguments.has("--json")) {
    print_result(profile_json(*run.tables(), profile));
  } else if (arguments.text("--flame") != "-" && arguments.text("--html") != "-") {
    print_result(printable(profile_text(*run.tables(), profile, top), true));
  }
  return exit_status(stats);
}

const bool profile_registered = add_command({
    "profile",
    "Count where a grammar's reductions go on a corpus",
    grammar_options() +
        std::vector<Option>{
            corpus_option(),
            {"--json", "", "Print one JSON object, with every rule and state"},
            {"--flame", "FILE", "Also write collapsed stacks, for flame graph tools"},
            {"--html", "FILE", "Also write a page with a flame graph and the grammar shaded by heat"},
            {"--top", "N", "Rows per list; default 10"},
            table_encoding_option(),
        } +
        run_options(),
    {
        "shiftwork profile sql queries.sql",
        "shiftwork profile c11.y corpus.tok --html profile.html",
    },
    run_profile,
});

}  // namespace
}  // namespace shiftwork::cli
