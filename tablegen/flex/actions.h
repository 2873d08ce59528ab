// What an action is taken to do: one of the paths through its code.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "tablegen/flex/paths.h"

namespace shiftwork::flex {

struct ActionMeaning {
  // For `if (--depth == 0) BEGIN(INITIAL)`: the counter, and what happens while it has not run out.
  struct Countdown {
    std::string counter;
    LexerAction inside;
    bool operator==(const Countdown&) const = default;
  };

  LexerAction action;
  bool ends_input = false, sets_line_start = false;
  bool declines = false;         // by REJECT, which is as if the rule had not matched
  bool looks_up = false;         // some path returns a value that the code does not show
  bool reads_input = false;      // and does not only move in it
  std::string own_reading;       // the call by which it does either
  std::set<std::string> doubts;  // what the code decides at run time, and what was taken instead
  std::set<std::string> raised;  // counters
  std::optional<Countdown> countdown;

  bool operator==(const ActionMeaning&) const = default;
};

// What a lookup of the match is taken to give.
struct Lookup {
  SymbolId token = kNone;
  bool is_keyword = false;
};

constexpr const char* kNoSuchCharacter = "the grammar has no token for this character";
constexpr const char* kChangeInDoubt =
    "the action changes the scanner's state under a condition, which is taken to hold";

ActionMeaning choose_path(const Paths& paths, const Vocabulary& names, bool at_end, Lookup lookup = {});

}  // namespace shiftwork::flex
