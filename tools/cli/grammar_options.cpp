#include "tools/cli/grammar_options.h"

#include <fmt/format.h>

#include "tools/cli/terminal.h"

namespace shiftwork::cli {

Option table_encoding_option() {
  std::vector<Option> options = options_of(JobFlag::Group::kOutput);
  return *std::ranges::find(options, "--table-encoding", &Option::names);
}

FormatSettings format_settings(const Arguments& arguments) {
  return shiftwork::format_settings(typed_options(arguments, {JobFlag::Group::kGrammar, JobFlag::Group::kInput}));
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
