#include <fmt/format.h>

#include "engine/output/output_file.h"
#include "inspect/generate/generate.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/run_options.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

GeneratedForm generated_form(const Arguments& arguments, const TableSet& tables) {
  std::string implied = tables.lexer ? "text" : "names";
  if (arguments.text("-o").value_or("").ends_with(".tok")) implied = "tokens";
  std::string form = arguments.text("--to").value_or(implied);
  if (form == "tokens") return GeneratedForm::kTokens;
  return form == "text" ? GeneratedForm::kText : GeneratedForm::kNames;
}

void report_generated(const Grammar& grammar, const GeneratedCorpus& made) {
  print_note(fmt::format("wrote {} in {}, {}", counted(made.tokens, "token"), counted(made.sentences, "sentence"),
                         byte_amount(static_cast<double>(made.bytes))));
  if (made.uncovered_rules.empty()) return;
  RuleId first = made.uncovered_rules.front();
  size_t others = made.uncovered_rules.size() - 1;
  print_note(printable(fmt::format("rule {}, `{}` on line {}, is never used by what was written{}", uint32_t{first},
                                   grammar.rule_text(first), grammar.rules[first].where.line,
                                   others == 0 ? "" : "; the same goes for " + counted(others, "other rule"))));
}

int run_generate(const Arguments& arguments) {
  constexpr uint64_t kDefaultTokens = 1000;
  GenerateSettings settings;
  settings.bytes = arguments.number("--bytes", 1).value_or(settings.bytes);
  settings.tokens =
      arguments.number("--tokens", 1).value_or(arguments.has("--bytes") ? settings.tokens : kDefaultTokens);
  settings.seed = arguments.number("--seed").value_or(settings.seed);
  check_output_paths(arguments, arguments.all("GRAMMAR"));

  std::shared_ptr<const TableSet> tables = load_table_set(arguments);
  FormatSettings quiet = format_settings(arguments);
  quiet.on_warning = [](const std::string&) {};  // loading the tables gave them all
  Grammar grammar = load_format_grammar(arguments.all("GRAMMAR").at(0), quiet);
  settings.form = generated_form(arguments, *tables);

  OutputFile output(arguments.text("-o").value_or("-"));
  if (settings.form == GeneratedForm::kTokens && output.is_terminal()) {
    throw_usage("a token file is not for a terminal: name one with -o");
  }
  GeneratedCorpus made =
      generate_corpus(grammar, tables, settings, [&](std::string_view bytes) { output.write(bytes); });
  output.finish();
  if (made.tokens < settings.tokens && made.bytes < settings.bytes) {
    print_warning("the corpus is smaller than asked for: no longer one was found that the grammar accepts");
  }
  if (arguments.has("-o")) report_generated(grammar, made);
  return kExitOk;
}

const bool generate_registered = add_command({
    "generate",
    "Write random sentences of a grammar, which use every rule and all parse",
    grammar_options() +
        std::vector<Option>{
            {"-o,--output", "FILE", "Default standard output; a name ending in .tok implies --to tokens"},
            {"--to", "KIND", "Default text where the grammar has a lexer, else names", {"text", "names", "tokens"}},
            {"--tokens", "N", "Stop at the sentence that reaches N tokens; default 1000"},
            {"--bytes", "N", "Stop at the sentence that reaches N bytes"},
            {"--seed", "S", "The same seed gives the same file; default 1"},
            {"--records", "KIND", "What a record is, in place of the grammar's %records", {"line", "file"}},
        },
    {
        "shiftwork generate access-log --bytes 200M -o access.log",
        "shiftwork generate c11.y --tokens 10M --seed 7 -o corpus.tok",
    },
    run_generate,
});

}  // namespace
}  // namespace shiftwork::cli
