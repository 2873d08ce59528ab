// The brackets of a broken document may never balance, so a bracket at the start of a line is a candidate too. What
// follows a candidate's end decides: a comma or a closing bracket shows that it lay inside the broken document.
#include "engine/each/next_document.h"

#include <optional>

namespace shiftwork {

NextDocument find_next_document(TokenFeed& feed, const OpenBlock& block, uint64_t from, size_t depth,
                                uint64_t& oldest_needed) {
  // A candidate that goes on for this long is taken without waiting for its end, which bounds the window.
  constexpr uint64_t kLongestCandidate = 1 << 20;
  // A block that only guessed its start may have made the error up, and this search is slow.
  constexpr uint64_t kLongestGuessedRest = 4 << 10;
  const BracketTable& table = *block.tables().brackets;
  std::optional<NextDocument> candidate;
  int64_t open = static_cast<int64_t>(depth), open_in_candidate = 0;
  // A token that can start a document is an error only inside one, and then the window holds the token before it.
  bool starts_line = depth != 0 && from > block.window().begin() && *block.window().at(from - 1) == '\n',
       just_balanced = false;
  feed.continue_at(from);
  for (uint64_t end = from;;) {
    oldest_needed = candidate ? candidate->begin : end;
    Lexeme token = feed.next_of_any();
    bool is_token = token.symbol != kNone && token.symbol != kEndToken;
    bool can_start = is_token && table.takes(table.start(), token.symbol);
    if (candidate && open_in_candidate <= 0) {
      if (can_start || !is_token) return *candidate;
      candidate.reset();
    }
    if (token.symbol == kEndToken) return {end, kUnlimited};
    if (token.begin != from) starts_line = token.begin > end && *block.window().at(token.begin - 1) == '\n';
    int nesting = is_token ? table.nesting[token.symbol] : 0;
    if (can_start && (nesting > 0 ? starts_line || just_balanced : starts_line && open <= 0)) {
      candidate = {end, token.begin};
      open_in_candidate = 0;
    }
    open += nesting;
    open_in_candidate += nesting;
    just_balanced = nesting < 0 && open == 0;
    end = token.end;
    if (!block.task().known_start && end - from > kLongestGuessedRest) throw OpenBlock::NeedsOrder{};
    if (candidate && end - candidate->begin > kLongestCandidate) return *candidate;
  }
}

}  // namespace shiftwork
