// What an action's C code does to the stream of tokens, as far as that can be told without running it.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tablegen/flex/c_code.h"
#include "tablegen/flex/sections.h"

namespace shiftwork::flex {

struct ActionMeaning {
  LexerAction action;
  bool returns_first_byte = false;  // as a character token
  bool ends_input = false;
  std::optional<uint32_t> put_back;  // by unput(): a byte, or kNone for the first of the match
  std::string own_reading;           // the call by which it reads or rewrites the input itself
  std::vector<std::string> doubts;   // what the code decides at run time, and what was taken instead
};

class ActionReader {
 public:
  ActionReader(const Sections& sections, const Grammar& parser);

  ActionMeaning read(const WrittenRule& rule) const;
  // The grammar's character tokens.
  const std::map<uint8_t, SymbolId>& characters() const { return characters_; }

 private:
  class Walker;

  const Sections& sections_;
  const Grammar& parser_;
  std::map<std::string, SymbolId> tokens_;  // by every name that code may use
  std::map<uint8_t, SymbolId> characters_;
  CCode code_;
  std::set<std::string> saved_conditions_;  // variables that BEGIN is given
};

}  // namespace shiftwork::flex
