#include "formats/infer/infer.h"
#include "formats/job/settings.h"
#include "tools/cli/job_flags.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_infer(const Arguments& arguments) {
  JobOptions options = typed_options(arguments, {JobFlag::Group::kInput});
  for (const std::string& path : arguments.all("FILE")) options.inputs.push_back({path});
  Corpus corpus(corpus_items(options), corpus_settings(options));
  InferredFormat format = infer_format(corpus, options.comment.value_or(""));
  if (format.builtin.empty()) {
    print_result(format.grammar);
    print_note("shiftwork: " + format.summary);
  } else {
    print_result("// The built-in format " + format.builtin + " fits the input. This is its grammar.\n" +
                 format.grammar);
  }
  return kExitOk;
}

std::vector<Option> infer_options() {
  std::vector<Option> options{
      {.names = "FILE", .help = "Logs of one kind, or folders; - is standard input", .repeated = true}};
  for (const Option& option : options_of(JobFlag::Group::kInput)) {
    if (option.names == "--input-encoding" || option.names == "--skip" || option.names == "--comment")
      options.push_back(option);
  }
  return options;
}

const bool infer_registered = add_command({
    "infer",
    "Print a grammar for a log, ready to edit",
    infer_options(),
    {
        "shiftwork infer app.log",
        "shiftwork infer logs/ > app.lr",
    },
    run_infer,
});

}  // namespace
}  // namespace shiftwork::cli
