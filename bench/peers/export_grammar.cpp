// Usage: export_grammar FORMAT TEMPLATE OUTPUT
// Fills a Bison or flex template from a grammar, so that the peers parse exactly the same language.
// Token N is called TN there, and T0 closes a sentence.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <fstream>
#include <map>
#include <span>

#include "formats/load/format.h"

namespace shiftwork {
namespace {

std::string bison_name(const Grammar& grammar, SymbolId symbol) {
  return fmt::format("{}{}", grammar.is_terminal(symbol) ? 'T' : 'n', symbol);
}

// The tokens come first and in order, which fixes their numbers.
std::string bison_declarations(const Grammar& grammar) {
  constexpr std::string_view kDirectives[] = {"%precedence", "%left", "%right", "%nonassoc"};
  std::string text = "%token";
  std::map<uint32_t, std::string> levels;
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    const Symbol& symbol = grammar.symbols[token];
    text += " " + bison_name(grammar, token);
    if (symbol.precedence == 0) continue;
    auto level = levels.try_emplace(symbol.precedence, kDirectives[static_cast<size_t>(symbol.associativity)]).first;
    level->second += " " + bison_name(grammar, token);
  }
  for (const auto& [precedence, declaration] : levels) text += "\n" + declaration;
  return text;
}

std::string bison_rules(const Grammar& grammar) {
  std::string text = fmt::format("sentence: {};", bison_name(grammar, grammar.start()));
  for (const Rule& rule : std::span(grammar.rules).subspan(1)) {
    text += fmt::format("\n{}:", bison_name(grammar, rule.lhs));
    if (rule.rhs.empty()) text += " %empty";
    for (SymbolId symbol : rule.rhs) text += " " + bison_name(grammar, symbol);
    if (rule.precedence_token != kNone) text += " %prec " + bison_name(grammar, rule.precedence_token);
    text += ";";
  }
  return text;
}

// Lets a lexer return NAME, say, in place of its number.
std::string token_aliases(const Grammar& grammar) {
  std::string text;
  for (SymbolId token = 1; token < grammar.terminal_count; ++token) {
    const std::string& name = grammar.symbols[token].name;
    if (std::isupper(name[0]) != 0) text += fmt::format("#define {} T{}\n", name, token);
  }
  return text;
}

// A keyword that a NAME can also spell goes through the lexer's keyword_or_name().
std::string flex_literals(const Grammar& grammar) {
  auto name = std::ranges::find(grammar.symbols, "NAME", &Symbol::name);
  std::string text;
  for (SymbolId token = 1; token < grammar.terminal_count; ++token) {
    const std::optional<Pattern>& pattern = grammar.symbols[token].pattern;
    if (!pattern || !pattern->literal || token == grammar.records.separator) continue;
    bool contextual = name != grammar.symbols.end() && name->pattern->dfa->matches(*pattern->literal);
    text += fmt::format("\"{}\" return {}(T{});\n", *pattern->literal, contextual ? "keyword_or_name" : "", token);
  }
  return text;
}

}  // namespace
}  // namespace shiftwork

int main(int argc, char** argv) try {
  using namespace shiftwork;
  if (argc != 4) throw std::runtime_error("usage: export_grammar FORMAT TEMPLATE OUTPUT");
  const std::map<std::string, std::string (*)(const Grammar&)> markers = {{"@DECLARATIONS@", bison_declarations},
                                                                          {"@RULES@", bison_rules},
                                                                          {"@ALIASES@", token_aliases},
                                                                          {"@LITERALS@", flex_literals}};
  Grammar grammar = load_format_grammar(argv[1]);
  std::ifstream input(argv[2]);
  std::ofstream output(argv[3]);
  for (std::string line; std::getline(input, line);) {
    auto marker = markers.find(line);
    output << (marker == markers.end() ? line : marker->second(grammar)) << '\n';
  }
  if (!input.eof() || !output.flush()) throw std::runtime_error("cannot read the template or write the output");
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "export_grammar: {}\n", error.what());
  return 1;
}
