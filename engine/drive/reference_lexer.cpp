#include "engine/drive/reference_lexer.h"

#include <algorithm>

namespace shiftwork {
namespace {

constexpr uint64_t kCheckpointSpacing = 64;
// Remembering starts once each byte was looked at this often on average.
constexpr uint64_t kToleratedRescans = 16;

}  // namespace

void ReferenceLexer::set_text(std::string_view text, uint64_t offset) {
  text_ = text;
  bool overlaps = has_offset_ && offset != kNoOffset && offset >= first_ && offset < furthest_;
  has_offset_ = offset != kNoOffset;
  offset_ = has_offset_ ? offset : 0;
  if (overlaps) return;
  scanned_ = 0;
  first_ = furthest_ = offset_;
  if (!outlooks_.empty()) outlooks_ = {};
}

// Stops at `until`, or after the byte that kills the state. A match is noted on seeing the byte after it.
void ReferenceLexer::advance(uint32_t& state, size_t& at, size_t until, Match& match) const {
  const uint32_t *next = table_.next.data(), *accepts = table_.accepts.data();
  const uint8_t* class_of = table_.class_of.data();
  const auto* text = reinterpret_cast<const uint8_t*>(text_.data());
  while (at < until && state != LexerTable::kDead) {
    const uint32_t *row = next + state * table_.class_count, *accept = accepts + 2 * state;
    uint32_t target = row[class_of[text[at]]];
    // A run that keeps the state needs no chain of dependent loads, and only its end can be the longest match.
    if (accept[0] == accept[1]) {
      while (target == state && at + 1 < until) target = row[class_of[text[++at]]];
    }
    uint32_t pattern = accept[accept[0] != accept[1] && is_word_byte(text[at])];
    if (pattern != kNone) match = {pattern, at};
    state = target;
    ++at;
  }
}

// Reps's memoisation ("Maximal-munch" tokenization in linear time), kept at checkpoints only.
void ReferenceLexer::advance_with_memory(uint32_t& state, size_t& at, Match& match) {
  trail_.clear();
  while (at < text_.size() && state != LexerTable::kDead) {
    advance(state, at, std::min(text_.size(), at + kCheckpointSpacing - (offset_ + at) % kCheckpointSpacing), match);
    if (state == LexerTable::kDead || at == text_.size()) break;
    trail_.push_back({offset_ + at, state});
    auto known = outlooks_.find(trail_.back());
    if (known == outlooks_.end() || known->second.stop > offset_ + text_.size()) continue;
    if (known->second.pattern != kNone) match = {known->second.pattern, known->second.match_end - offset_};
    state = known->second.stop_state;
    at = known->second.stop - offset_;
  }
  for (const Place& place : trail_) {
    bool beyond = match.pattern != kNone && offset_ + match.end >= place.offset;
    outlooks_[place] = {beyond ? match.pattern : kNone, state, offset_ + match.end, offset_ + at};
  }
}

ReferenceLexer::Match ReferenceLexer::longest(uint32_t start_state, size_t from) {
  Match match;
  uint32_t state = start_state;
  size_t at = from;
  if (scanned_ > kToleratedRescans * (furthest_ - first_ + kCheckpointSpacing)) {
    advance_with_memory(state, at, match);
  } else {
    advance(state, at, text_.size(), match);
    scanned_ += at - from;
  }
  furthest_ = std::max(furthest_, offset_ + at);
  if (state != LexerTable::kDead) {
    if (table_.accepts[2 * state] != kNone) match = {table_.accepts[2 * state], at};
    match.reached_end = true;
  }
  match.last_read = at - 1;
  if (match.end <= from) match.pattern = kNone;  // only damaged tables match nothing
  return match;
}

size_t ReferenceLexer::end_of_head(const LexerAction& action, size_t from, size_t end) {
  if (action.head_start == LexerTable::kDead) return end;
  auto accepts = [&](uint32_t state) { return table_.accepts[2 * size_t{state}] != kNone; };
  head_ends_.clear();
  uint32_t state = action.head_start;
  for (size_t at = from; state != LexerTable::kDead; ++at) {
    if (accepts(state)) head_ends_.push_back(at);
    state = at < end ? table_.step(state, text_[at]) : LexerTable::kDead;
  }
  for (; head_ends_.size() > 1; head_ends_.pop_back()) {
    state = action.context_start;
    for (size_t at = head_ends_.back(); at < end && state != LexerTable::kDead; ++at) {
      state = table_.step(state, text_[at]);
    }
    if (accepts(state)) break;
  }
  return head_ends_.empty() ? end : head_ends_.back();
}

}  // namespace shiftwork
