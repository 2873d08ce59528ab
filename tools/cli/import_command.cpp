#include <fmt/format.h>

#include "engine/output/output_file.h"
#include "formats/load/flex_lexer.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/run_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_import(const Arguments& arguments) {
  const std::string parser_path = arguments.all("PARSER").at(0), scanner_path = arguments.all("SCANNER").at(0);
  check_output_paths(arguments, {parser_path, scanner_path});
  Grammar parser =
      load_format_grammar(parser_path, {.on_warning = [](const std::string& text) { print_warning(text); }});
  if (!parser.is_bison) throw_usage(fmt::format("{} is no Bison grammar: its name must end in .y", parser_path));
  FlexScanner scanner = read_flex_scanner(parser, read_flex_file(scanner_path), scanner_path);
  for (const std::string& warning : scanner.warnings) print_warning(warning);
  OutputFile output(arguments.text("-o").value_or("-"));
  output.write(imported_grammar(parser, scanner));
  output.finish();
  return kExitOk;
}

const bool import_registered = add_command({
    "import",
    "Turn a Bison grammar and its flex scanner into one editable grammar",
    {
        {.names = "PARSER", .help = "The .y file", .required = true},
        {.names = "SCANNER", .help = "The .l file", .required = true},
        {"-o,--output", "FILE", "The .lr file to write; default standard output"},
    },
    {"shiftwork import parser.y scanner.l -o lang.lr"},
    run_import,
});

}  // namespace
}  // namespace shiftwork::cli
