#include "tablegen/formats/format.h"

#include "engine/input/open_source.h"
#include "tablegen/grammar/reader.h"

namespace shiftwork {
namespace {

void pass_on(const Grammar& grammar, const std::vector<Diagnostic>& warnings, const FormatSettings& settings) {
  for (const Diagnostic& warning : warnings) settings.on_warning(grammar.error(warning.where, warning.message).what());
}

Grammar read_format(const std::string& format) {
  std::string text = read_bytes(*open_source(format));
  return format.ends_with(".y") ? read_bison_grammar(text, format) : read_lr_grammar(text, format);
}

}  // namespace

Grammar load_format_grammar(const std::string& format, const FormatSettings& settings) {
  Grammar grammar = read_format(format);
  pass_on(grammar, grammar.warnings, settings);
  return grammar;
}

std::shared_ptr<const TableSet> load_format_tables(const std::string& format, const FormatSettings& settings) {
  Grammar grammar = read_format(format);
  std::vector<Diagnostic> warnings;
  auto tables = std::make_shared<const TableSet>(compile_grammar(grammar, settings.compile, &warnings));
  pass_on(grammar, warnings, settings);
  return tables;
}

}  // namespace shiftwork
