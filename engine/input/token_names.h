// Between a token and its name.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tables/lr_table.h"

namespace shiftwork {

// Finds tokens by name or alias. It borrows from the table.
class TokenNames {
 public:
  explicit TokenNames(const LrTable& lr);

  // kEndToken if there is none: the end has no name that input may use.
  SymbolId find(std::string_view name) const { return slots_[slot_of(name)].token; }

  struct Word {
    std::string_view text;  // empty at the end of the line
    SymbolId token;
  };
  // Takes the next word off a line of blank-separated names. A quoted name may hold blanks.
  Word take_word(std::string_view& line) const;

 private:
  struct Slot {
    std::string_view name;
    SymbolId token = kEndToken;
  };

  size_t slot_of(std::string_view name) const;

  std::vector<Slot> slots_;
  size_t longest_ = 0;
};

// Appends a line of names for each sentence.
void append_token_names(const LrTable& lr, std::span<const uint16_t> sentences, std::string& out);

}  // namespace shiftwork
