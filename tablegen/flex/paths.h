// The ways through an action's C code, and what each does to the stream of tokens.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "tablegen/flex/c_values.h"
#include "tablegen/flex/vocabulary.h"

namespace shiftwork::flex {

constexpr const char* kOtherInput = "the action goes on in another input, which is not read";

struct Path {
  enum Ending : uint8_t { kGoesOn, kReturns, kAborts, kDeclines };
  Ending ending = kGoesOn;  // kDeclines is REJECT
  CValue returned;
  std::string spelling;                 // of what is returned
  std::optional<int64_t> passed_token;  // to a macro or function that is not in the file
  LexerAction action;                   // without a token
  bool complains = false;               // calls something whose name speaks of an error
  bool prints_error = false;
  std::string complaint;  // the words of either
  bool sets_line_start = false;
  bool reads_input = false;
  std::string own_reading;            // the call by which it reads or rewrites the input itself
  std::map<std::string, int> counts;  // variables that it counts up or down
  std::set<std::string> doubts;
};

struct Paths {
  std::vector<Path> all;                       // as they stand in the code, from the last to the first
  uint8_t needs = 0;                           // the facts that might leave fewer
  std::map<std::string, bool> compared_words;  // and whether case is ignored
};

// `budget` counts words down. Once it is spent, only the last path is followed.
Paths find_paths(Code action, const Facts& facts, const Vocabulary& names, int64_t& budget);

bool speaks_of_error(const std::string& name);

}  // namespace shiftwork::flex
