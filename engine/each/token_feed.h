// The tokens of a document of any length, from any place in it.
//
// The reference lexer defines them, given the state of the bracket automaton. A scan is faster, but one that starts
// inside a document may have a wrong view of the parser. So its marks are followed only from a token on which it agrees
// with the reference lexer and which settles that view, and only while the automaton takes what they say.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/frame/open_block.h"
#include "engine/scan/mark_reader.h"
#include "engine/scan/scanner.h"
#include "engine/tables/bracket_table.h"

namespace shiftwork {

struct Lexeme {
  uint32_t symbol = kNone;  // kNone where nothing that the grammar allows matches
  uint64_t begin = 0, end = 0;
};

class TokenFeed {
 public:
  // `oldest_needed` tells how much of the window must stay when it moves on. `scanner` is null where there is none;
  // without `follows_scan` it serves only for guessing.
  TokenFeed(OpenBlock& block, Scanner* scanner, bool follows_scan, std::function<uint64_t()> oldest_needed);

  // Reads the block from `offset` on.
  void read_block(uint64_t offset);
  // The tokens that a scan from a little before the block seems to find in its first `reach` bytes.
  std::span<const Lexeme> guess_tokens(uint64_t reach);
  void continue_at(uint64_t offset);
  // `token` is known to be one.
  void continue_after(const Lexeme& token);

  Lexeme next(uint32_t state) {
    if (next_ == end_ || !table_.takes(state, next_->symbol)) return next_slowly(state);
    return pass(next_);
  }
  // For getting past an error: the longest match of any token, or one byte that starts none.
  Lexeme next_of_any();
  // Why next() found nothing at `at`.
  Fault explain(uint32_t state, uint64_t at);

  // The token last given and some after it, if they come from the scan. Their extents belong to scanned().
  std::span<const Token> ahead() const {
    return from_scan_ ? std::span<const Token>(next_ - 1, end_) : std::span<const Token>();
  }
  Record scanned() const { return {.text = block_.window().at(scan_begin_), .positions = positions_}; }
  uint64_t scan_begin() const { return scan_begin_; }
  uint64_t offset_of(uint32_t position) const { return scan_begin_ + positions_[position]; }
  // Makes ahead()[index] the token last given.
  Lexeme pass_to(size_t index) { return pass(next_ - 1 + index); }

  // The marks from the start of the token last given, which must be in ahead(). None if it has more than one.
  Marks marks_ahead() const;
  // Goes on after so many of those.
  void pass_marks(uint32_t count);

  // Reads until the window holds the byte at `offset`. False if there is none.
  bool reach(uint64_t offset);
  // Lets go of the rest of the input, and returns where it ends.
  uint64_t pass_to_end();
  void note_record_length(uint64_t length);
  uint64_t overhang() const { return overhang_; }
  uint64_t slow_tokens() const { return slow_tokens_; }
  bool follows_scan() const { return follows_scan_; }

 private:
  using Match = ReferenceLexer::Match;

  Lexeme pass(const Token* token) {
    next_ = token + 1;
    from_scan_ = true;
    at_ = offset_of(token->end);
    return {token->symbol, offset_of(token->begin), at_};
  }
  Lexeme next_slowly(uint32_t state);
  Match longest(uint32_t lexer_state);
  Match longest_candidate(uint32_t state);
  bool is_candidate(uint32_t state, uint32_t pattern) const;
  bool read_on();
  void scan(uint64_t from, uint64_t to, uint32_t scan_state);
  void join_scan(const Lexeme& token);
  bool list_tokens();
  void leave_scan();

  OpenBlock& block_;
  const TableSet& tables_;
  const BracketTable& table_;
  Scanner* scanner_;
  bool follows_scan_;
  uint64_t longest_token_;
  std::function<uint64_t()> oldest_needed_;
  std::optional<MarkReader> reader_;
  uint64_t at_ = 0;  // the end of the token last given
  uint64_t overhang_ = 1024, slow_tokens_ = 0;

  uint64_t scan_begin_ = 0, scan_end_ = 0;
  Marks marks_;
  uint32_t list_length_ = 0;  // in marks
  uint32_t next_mark_ = 0;    // where the listed tokens end, or 0 if the scan is not being followed
  const uint32_t* positions_ = nullptr;
  const Token *next_ = nullptr, *end_ = nullptr;
  bool from_scan_ = false;
  std::vector<Lexeme> guessed_;
};

}  // namespace shiftwork
