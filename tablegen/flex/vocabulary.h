// What the names in a scanner's C code stand for.
#pragma once

#include <map>
#include <set>
#include <string>

#include "tablegen/flex/c_code.h"
#include "tablegen/flex/sections.h"

namespace shiftwork::flex {

struct Vocabulary {
  Vocabulary(const Sections& sections, const Grammar& parser);

  // kNone if no token has this code.
  SymbolId token_with(int64_t code) const;
  // kNone if the word is not the name of a token.
  SymbolId token_named(const std::string& word) const;

  const Sections& sections;
  const Grammar& parser;
  std::map<std::string, int64_t> constants;  // tokens' codes, start conditions, EOF and the like
  std::map<int64_t, SymbolId> tokens;        // by their codes
  std::vector<int64_t> codes;                // per token
  std::vector<bool> in_rules;                // per token
  CCode code;
  std::set<std::string> saved_conditions;  // variables that BEGIN is given
  // Those of them that it is given outside any condition that could have been entered, so that they are no way back.
  // Each has the conditions that are assigned to it, with how often.
  std::map<std::string, std::map<int64_t, int>> usual_conditions;
  std::set<std::string> steering;       // flex's and the file's functions and macros that can affect the tokens
  std::map<std::string, Words> labels;  // with the rest of their action, since `goto` can lead into another
};

}  // namespace shiftwork::flex
