#include "tools/cli/grammar_options.h"

#include <fmt/format.h>

#include "tools/cli/terminal.h"

namespace shiftwork::cli {

std::vector<Option> grammar_options(const std::string& name) {
  return {
      {.names = name,
       .help =
           "A built-in format, a .lr grammar, a Bison .y file, .lrt tables, or a pattern:, nginx: or apache: layout",
       .required = true},
      {"--method", "NAME", "The LR construction; default ielr, or lalr for .y", {"lr0", "slr", "lalr", "ielr", "lr1"}},
      {"--max-states", "N", fmt::format("Give up on a grammar with more states; default {}", kDefaultMaxStates)},
  };
}

Option table_encoding_option() {
  return {"--table-encoding",
          "NAME",
          "How the LR table is packed",
          {"auto", "dense", "displacement", "coloring", "significant-distance", "sparse", "bitmap", "folded"}};
}

FormatSettings format_settings(const Arguments& arguments) {
  FormatSettings settings;
  if (auto method = arguments.text("--method")) settings.compile.method = method_named(*method);
  settings.compile.max_states = arguments.number("--max-states", 1, UINT32_MAX).value_or(kDefaultMaxStates);
  settings.compile.table_encoding = arguments.text("--table-encoding").value_or("auto");
  if (auto kind = arguments.text("--records")) {
    settings.records = *kind == "file" ? RecordKind::kFile : RecordKind::kLine;
  }
  settings.record_start = arguments.text("--record-start");
  settings.on_warning = print_warning;
  return settings;
}

Grammar load_grammar(const Arguments& arguments, std::string_view name) {
  return load_format_grammar(arguments.all(name).at(0), format_settings(arguments));
}

std::shared_ptr<const TableSet> load_table_set(const Arguments& arguments, std::string_view name) {
  return load_format_tables(arguments.all(name).at(0), format_settings(arguments));
}

void print_grammar_error(const GrammarError& error) {
  auto [line, column] = error.where;
  print_fault(line == 0 ? error.file : fmt::format("{}:{}:{}", error.file, line, column), "error", error.message);
  if (!error.source_line.empty() && column > 0) print_caret(error.source_line, column - 1);
}

}  // namespace shiftwork::cli
