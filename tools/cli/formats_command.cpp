#include <fmt/format.h>

#include "formats/builtin/builtin.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_formats(const Arguments& arguments) {
  if (arguments.has("NAME")) {
    print_result(load_grammar(arguments, "NAME").source);
    return kExitOk;
  }
  std::string list;
  for (const BuiltinFormat& format : builtin_formats())
    list += fmt::format("{:<12}{}\n", format.name, format.description);
  print_result(list);
  return kExitOk;
}

const bool formats_registered = add_command({
    "formats",
    "List the built-in formats, or print one's grammar",
    {{.names = "NAME", .help = "A built-in format, a layout or .lrt tables"}},
    {
        "shiftwork formats",
        "shiftwork formats access-log > my-log.lr",
        "shiftwork formats 'pattern:%{date} [%{level}] %{message}'",
    },
    run_formats,
});

}  // namespace
}  // namespace shiftwork::cli
