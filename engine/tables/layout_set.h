// The layouts of `regex:`, `grok:` and --or. A record is read by the first that fits.
//
// The tables around them are those of a *field grammar*: a row of optional tokens, one for each way in which a field
// can be converted. A layout only says which of those tokens a record has, and where. So all that follows parsing,
// from shapes to output, treats such records like any others.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/tables/lr_table.h"
#include "engine/tables/scan_table.h"

namespace shiftwork {

class PcrePattern;
struct TableSet;

// A DFA that finds PCRE2's match in a line. A state stands for several ways of matching, and those that agree on where
// every group started and ended share a *history*. A mark says how the histories descend from those before it, so the
// groups are read off a line's marks from the last to the first.
struct CaptureTable {
  static constexpr uint8_t kNoMatchMark = kBlankEndMark, kUnsureMark = kErrorEndMark;

  struct Origin {
    uint32_t parent = 0;
    std::vector<uint32_t> tags;  // 2N where capture N starts at the mark, and 2N + 1 where it ends
  };

  ScanTable scan;                            // for valid UTF-8 only
  std::vector<std::vector<Origin>> origins;  // per mark and history; the mark of a match has only the winner
};

struct LineLayout {
  struct Capture {
    uint32_t group, field;
    SymbolId token;
  };

  // Either a pattern...
  std::shared_ptr<const PcrePattern> pattern;
  std::vector<Capture> captures;  // by field; of several, the first that took part counts
  std::optional<CaptureTable> dfa;

  // ...or a grammar, with the token for each pair of a name and a conversion of its own.
  std::shared_ptr<const TableSet> grammar;
  std::map<std::pair<uint32_t, uint32_t>, SymbolId> tokens;
};

struct LayoutSet {
  std::vector<LineLayout> layouts;
  std::vector<std::string> notes;  // how each runs, and why
};

}  // namespace shiftwork
