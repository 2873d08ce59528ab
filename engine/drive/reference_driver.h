// The reference parser behind a contextual lexer: the meaning of a grammar on text, and the wording of its errors.
#pragma once

#include <cstdint>
#include <map>
#include <memory_resource>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/drive/derivation.h"
#include "engine/drive/mode_stack.h"
#include "engine/drive/reference_lexer.h"
#include "engine/drive/reference_parser.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// Why a record is rejected. `at` counts from the start of the text given.
struct Fault {
  size_t at = 0;
  std::string message;
  std::vector<std::string> expected;
};

class Pilot;

class ReferenceDriver {
 public:
  // What ends a sentence, other than the end of the text.
  enum class Stop : uint8_t { kNothing, kLineEnd, kSeparator, kListSeparator };

  struct Request {
    std::string_view text;
    Stop stop = Stop::kNothing;
    bool more_follows = false;  // the text is only the start of what there is
    uint64_t offset = ReferenceLexer::kNoOffset;
    size_t max_spanning_tokens = SIZE_MAX;  // kLineEnd: a row of several lines fails beyond this
  };

  enum class Outcome : uint8_t {
    kAccepted,
    kEmpty,  // there is no token before the separator or the end
    kRejected,
    kTooDeep,   // a rejection that says nothing about the syntax
    kNeedMore,  // the result depends on what follows the text
  };

  // `tables` must have a lexer.
  ReferenceDriver(const TableSet& tables, uint64_t max_depth,
                  std::pmr::memory_resource* memory = std::pmr::get_default_resource());

  // May be null.
  void set_pilot(Pilot* pilot) { pilot_ = pilot; }
  Outcome parse(const Request& request);
  bool accepts(std::string_view text) { return parse({text}) == Outcome::kAccepted; }

  // After a failure these hold the tokens that were shifted. Position 0 is the start of the text.
  Derivation derivation() const;
  std::span<const uint32_t> positions() const { return positions_; }
  // Where the first token starts, or where the attempt ended if there is none.
  size_t first_token_at() const { return tokens_.empty() ? fault_.at : positions_[tokens_[0].begin]; }
  // After kAccepted or kEmpty: the end of the text read, with its separator but without a line end.
  size_t end() const { return at_; }
  // The separator that ended the sentence, or kEndToken.
  SymbolId ended_by() const { return ended_by_; }
  const Fault& fault() const { return fault_; }
  // Whether the text, which was rejected, is nothing but skipped text, such as a comment.
  bool skipped_everything() const { return skipped_everything_; }
  ReferenceLexer& lexer() { return lexer_; }
  // After a failure: the lexer's modes there, and how many of the framing's brackets are open.
  const ModeStack& modes() const { return modes_; }
  int64_t open_brackets() const { return nesting_; }
  // The token that a match of `pattern` is, or kNone for skipped text.
  SymbolId token_of(uint32_t pattern) const {
    if (!table_.actions.empty()) return table_.actions[pattern].token;
    return pattern < tables_.lr.terminal_count ? pattern : kNone;
  }

 private:
  using Match = ReferenceLexer::Match;
  using Step = ReferenceParser::Step;

  void begin(const Request& request);
  Outcome run(const Request& request);
  void take_foretold();
  // The parser's, or the pilot's.
  Step push(SymbolId token);
  bool can_take(SymbolId token);
  uint32_t lookahead_start() const;
  bool pass(const Match& match, SymbolId token);
  bool act(const LexerAction& action);
  bool at_line_end() const;
  bool ends_sentence(SymbolId token);
  bool is_candidate(uint32_t pattern);
  uint32_t reserved_word(SymbolId name, const Match& match);
  Match match_candidates();
  void add_token(SymbolId symbol, size_t begin, size_t end);
  std::optional<Outcome> close_modes(size_t at);
  Outcome finish(size_t at);

  const std::string& name_of(SymbolId token) const;
  Outcome refuse(size_t at, std::string message);
  Outcome fail(Step step, SymbolId token, size_t at);
  Outcome fail_in_open_mode();
  Outcome fail_to_match();
  uint32_t word_without_boundary();
  const std::string& inside_nearest_pattern();
  void list_expected();

  const TableSet& tables_;
  const LexerTable& table_;
  ReferenceLexer lexer_;
  ReferenceParser parser_;
  Pilot* pilot_ = nullptr;
  bool is_piloted_ = false;
  ModeStack modes_;
  Request request_;
  size_t at_ = 0;
  // Kept only by a lexer with modes. A token begins before `at_` after a %more.
  size_t token_begin_ = 0, furthest_ = 0, stalls_ = 0;
  bool at_line_start_ = true;
  bool skipped_everything_ = false;
  int64_t nesting_ = 0;
  SymbolId ended_by_ = kEndToken;
  uint32_t nearest_pattern_ = kNone;  // the candidate that read furthest, and where it failed
  size_t nearest_failure_ = 0;
  std::pmr::vector<Token> tokens_;
  std::pmr::vector<uint32_t> positions_;
  Fault fault_;
  // A file tends to have the same fault many times.
  std::map<std::pair<uint32_t, uint32_t>, std::string> inside_words_;  // by pattern and state
  std::optional<bool> has_words_;
};

}  // namespace shiftwork
