#include "engine/input/open_source.h"
#include "inspect/report/dpda.h"
#include "tools/cli/command.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_from_dpda(const Arguments& arguments) {
  std::string path = arguments.text("FILE").value_or("-");
  print_result(grammar_from_dpda(read_bytes(*open_source(path)), input_name(path)));
  return kExitOk;
}

const bool from_dpda_registered = add_command({
    "from-dpda",
    "Turn a deterministic pushdown automaton into an LR(0) grammar",
    {{.names = "FILE",
      .help = "A line `start STATE SYMBOL`, and a line `STATE INPUT SYMBOL -> STATE SYMBOL...` per move; default "
              "standard input"}},
    {"shiftwork from-dpda pairs.dpda > pairs.lr"},
    run_from_dpda,
});

}  // namespace
}  // namespace shiftwork::cli
