// Splits a Bison file into lexemes. Code in the target language is skipped over, and comes as one lexeme.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork::bison {

struct Lexeme {
  enum Kind : uint8_t {
    kEnd,        // of the file, or the second %%
    kSeparator,  // the first %%
    kDirective,
    kPrologue,  // %{ ... %}
    kCode,      // { ... } or %?{ ... }
    kName,
    kRuleName,  // a name that a colon follows; the colon is dropped
    kCharacter,
    kString,
    kNumber,
    kTag,  // <type>
    kBar,
    kSemicolon,
    kEquals,
  };

  Kind kind;
  std::string_view text;  // into the grammar's source
  SourceLocation where;
};

// Reads `grammar.source`. Named references such as [left] are dropped. The last lexeme is kEnd. Throws GrammarError.
std::vector<Lexeme> scan(const Grammar& grammar);

// The byte that a kCharacter stands for. Throws GrammarError.
uint8_t character_value(const Grammar& grammar, const Lexeme& literal);

}  // namespace shiftwork::bison
