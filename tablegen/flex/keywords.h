// Keywords that a scanner looks up, in place of having a rule for each.
#pragma once

#include <string>
#include <vector>

#include "tablegen/flex/vocabulary.h"

namespace shiftwork::flex {

struct Keywords {
  struct Entry {
    std::string word;
    SymbolId token;
  };

  std::vector<Entry> entries;
  bool ignore_case = false;
  bool are_guessed = false;  // from the tokens' names, since neither file holds a table
  SymbolId other = kNone;    // for a word that is none of them
};

// Those that `pattern` matches. `returned` tells the tokens that other rules return.
Keywords find_keywords(const Dfa& pattern, const std::string& action, const std::vector<bool>& returned,
                       const Vocabulary& names);

}  // namespace shiftwork::flex
