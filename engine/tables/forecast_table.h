// A DFA that foretells tokens, for grammars whose scan table cannot be both small and right.
//
// It never backs up, and all that it knows is the token before and the lexer's last few modes. So it offers more
// patterns than the parser could take, and a token that it foretells is right if the parser can shift it. Patterns are
// offered in *groups*: all keywords are one, which keeps them from multiplying the table, and punctuation is always
// offered.
//
// A mark stands at the byte after each token. Where marks do not suffice for the tokens, a *page* mark at a token's
// last byte says which of several the next mark means.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/tables/scan_table.h"

namespace shiftwork {

struct ForecastTable {
  using Groups = uint64_t;
  static constexpr Groups kAllGroups = UINT64_MAX;
  static constexpr uint32_t kMarksPerPage = 256;

  struct Meaning {
    uint32_t pattern = kNone;  // that has ended; kNone where the text is no token without backing up
    // For the next token, unless `pattern` is simply skipped.
    uint32_t mode = kMainMode;
    Groups offered = kAllGroups;

    template <class Archive>
    void stored(Archive& archive) {
      archive(pattern, mode, offered);
    }
  };

  ScanTable steps;                // its `marks` are empty
  std::vector<Meaning> meanings;  // at page * kMarksPerPage + mark
  std::vector<Groups> needed;     // per LR state, those of its lookaheads
  // The scan table takes some tokens for others that give the same fields, so derivations come from this table alone.
  bool scan_merges_twins = false;

  uint32_t page_count() const { return static_cast<uint32_t>(meanings.size() / kMarksPerPage); }
  // The last marks name the pages from 1 on. Any other gives 0.
  uint32_t page_of(uint8_t mark) const { return kMarksPerPage - mark < page_count() ? kMarksPerPage - mark : 0; }

  void validate(const LrTable& lr, const LexerTable& lexer) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(steps, meanings, needed, scan_merges_twins);
  }
};

}  // namespace shiftwork
