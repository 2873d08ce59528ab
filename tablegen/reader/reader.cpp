#include "tablegen/reader/reader.h"

#include "tablegen/analysis/useless_rules.h"
#include "tablegen/reader/syntax.h"

namespace shiftwork {

Grammar read_lr_grammar(std::string source, std::string file) {
  return read_lr_grammar_with(std::move(source), std::move(file), {});
}

Grammar read_lr_grammar_with(std::string source, std::string file, std::map<std::string, std::string> redefined) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (source.starts_with(kByteOrderMark)) source.erase(0, kByteOrderMark.size());
  Grammar grammar{.file = std::move(file), .source = std::move(source)};
  GrammarScanner in(grammar, grammar.source);
  lr_syntax::File written;
  written.redefined = std::move(redefined);
  lr_syntax::read_declarations(in, written, grammar);
  lr_syntax::read_rules(in, written);
  lr_syntax::quote_reserved_words(written);
  std::vector<SymbolId> symbol_of = lr_syntax::resolve_symbols(written, grammar);
  if (written.has_lexer_rules) lr_syntax::resolve_modes(written, symbol_of, grammar);
  lr_syntax::resolve_reserved(written, symbol_of, grammar);
  lr_syntax::accept_crlf(grammar);
  lr_syntax::expand_rules(written, symbol_of, grammar);
  lr_syntax::warn_of_line_ends(grammar);
  set_aside_useless_rules(grammar);
  return grammar;
}

}  // namespace shiftwork
