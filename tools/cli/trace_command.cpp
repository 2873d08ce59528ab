#include <fmt/format.h>

#include <array>

#include "engine/input/open_source.h"
#include "engine/input/prepare.h"
#include "inspect/report/trace_input.h"
#include "inspect/report/wording.h"
#include "tablegen/lexer/pattern_union.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

constexpr std::array kTraceMethods = {"ll1", "lr2", "lr3"};

std::vector<TraceSentence> read_sentences(const Arguments& arguments, const Grammar& grammar, Method method,
                                          uint32_t max_states) {
  bool has_patterns = has_lexer(grammar);
  bool text = arguments.text("--from").value_or(has_patterns ? "text" : "names") == "text";
  if (text && !has_patterns) throw_usage("this grammar's tokens have no patterns, so it reads only --from names");
  std::string path = arguments.text("FILE").value_or("-");
  Input prepared = prepare_input(input_name(path), open_source(path));
  if (prepared.kind == InputKind::kTokens) {
    throw_usage(prepared.name + " is a token file: 'shiftwork tokenize --to names' gives what trace reads");
  }
  std::string input = read_bytes(*prepared.source, prepared.first_offset);
  if (prepared.lone_cr) std::ranges::replace(input, '\r', '\n');
  return text ? sentences_from_text(grammar, method, max_states, input) : sentences_from_names(grammar, input);
}

// Hides a --method that only a trace has from those who load the grammar.
class LoadingArguments final : public Arguments {
 public:
  explicit LoadingArguments(const Arguments& typed) : typed_(typed) {}

  std::vector<std::string> all(std::string_view name) const override {
    std::vector<std::string> values = typed_.all(name);
    if (name != "--method") return values;
    std::erase_if(values, [](const std::string& method) { return std::ranges::count(kTraceMethods, method) != 0; });
    return values;
  }

 private:
  const Arguments& typed_;
};

int run_trace(const Arguments& arguments) {
  CompileSettings settings = format_settings(LoadingArguments(arguments)).compile;
  Grammar grammar = load_grammar(LoadingArguments(arguments));
  Method lr_method = effective_method(grammar, settings.method);
  std::string method = arguments.text("--method").value_or(std::string(method_name(lr_method)));
  std::unique_ptr<Tracer> tracer = make_tracer(grammar, method, settings.max_states);
  if (tracer->conflicts > 0) {
    print_warning(fmt::format("under {} the grammar has {}; a shift wins, else the earlier rule", method,
                              counted(tracer->conflicts, "conflict")));
  }
  int status = kExitOk;
  std::string gap;
  for (const TraceSentence& sentence : read_sentences(arguments, grammar, lr_method, settings.max_states)) {
    std::vector<TraceStep> steps = tracer->trace(sentence);
    print_result(std::exchange(gap, "\n") + printable(trace_text(grammar, sentence, steps), true));
    if (steps.back().kind != TraceStep::kAccept) status = kExitRejects;
  }
  return status;
}

std::vector<Option> trace_options() {
  std::vector<Option> options = grammar_options();
  for (Option& option : options) {
    if (option.names == "--method")
      option.choices.insert(option.choices.end(), kTraceMethods.begin(), kTraceMethods.end());
  }
  options.push_back({.names = "FILE", .help = "The input; default standard input"});
  options.push_back({"--from",
                     "KIND",
                     "Text, or a line of token names per sentence; default text if there is a lexer",
                     {"text", "names"}});
  return options;
}

const bool trace_registered = add_command({
    "trace",
    "Show the stack, the remaining input and the action at each step of the parser",
    trace_options(),
    {
        "echo '1 + 2 * 3' | shiftwork trace expression",
        "echo \"ID '+' ID\" | shiftwork trace sum.y --method ll1",
    },
    run_trace,
});

}  // namespace
}  // namespace shiftwork::cli
