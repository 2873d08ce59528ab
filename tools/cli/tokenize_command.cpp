#include <fmt/format.h>

#include "engine/tokens/token_writer.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/run_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_tokenize(const Arguments& arguments) {
  bool as_names = arguments.text("--to") == "names";
  Run run(arguments, "FORMAT", "FILE");
  OutputFile output(arguments.text("-o").value_or("-"));
  if (!as_names && output.is_terminal()) throw_usage("a token file is not for a terminal: use -o FILE, or --to names");

  TokenWriter writer(run.tables()->lr, output, as_names);
  Stats stats = run.parse(writer);
  if (arguments.has("-o")) {
    print_note(
        fmt::format("wrote {} in {}", counted(writer.token_count(), "token"), counted(stats.accepted, "sentence")));
  }
  return exit_status(stats);
}

const bool tokenize_registered = add_command({
    "tokenize",
    "Store the tokens of a corpus, so that parsing it needs no lexer",
    grammar_options("FORMAT") +
        std::vector<Option>{
            {.names = "FILE", .help = "Inputs; default standard input", .repeated = true},
            {"-o,--output", "FILE", "The .tok file to write; default standard output"},
            {"--to", "KIND", "A .tok file (default), or lines of token names", {"tokens", "names"}},
            table_encoding_option(),
        } +
        run_options(),
    {
        "shiftwork tokenize sql queries.sql -o queries.tok",
        "shiftwork tokenize c11.y sentences.txt -o corpus.tok",
        "echo 'a + 1' | shiftwork tokenize expression --to names",
    },
    run_tokenize,
});

}  // namespace
}  // namespace shiftwork::cli
