// A flex scanner as the lexer of a Bison grammar.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tablegen/flex/patterns.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

struct FlexScanner {
  struct Rule {
    LexerRule compiled;
    std::string pattern, context;    // as in a .lr grammar
    std::vector<std::string> notes;  // what C code decides here
  };

  std::string file, source;
  std::vector<std::string> modes;
  std::vector<flex::PatternTranslator::Fragment> fragments;
  std::vector<Rule> rules;
  std::vector<std::string> warnings;        // each with its place in the file
  std::optional<GrammarError> own_reading;  // for the first action that reads input itself; its rule rejects
};

// The whole flex reader. `file` is used in messages only. Throws GrammarError.
FlexScanner read_flex_scanner(const Grammar& parser, std::string source, std::string file);

// Makes it the grammar's lexer, with a record per file. Throws the scanner's `own_reading`.
void attach_flex_scanner(Grammar& parser, const FlexScanner& scanner);

// The text of a .lr grammar that does the same, and numbers its rules alike.
std::string imported_grammar(const Grammar& parser, const FlexScanner& scanner);

}  // namespace shiftwork
