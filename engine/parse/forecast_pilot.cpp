#include "engine/parse/forecast_pilot.h"

#include <fmt/format.h>

#include "engine/base/phase_timer.h"

namespace shiftwork {
namespace {

// A stretch with its marks stays in the second-level cache.
constexpr uint64_t kShortestStretch = 256, kLongestStretch = 64 << 10;

}  // namespace

ForecastPilot::ForecastPilot(std::shared_ptr<const TableSet> tables, Kernel kernel, const RunOptions& options)
    : Pilot(*tables->packed, options.max_depth, options.memory), tables_(std::move(tables)) {
  if (tables_->forecast) forecast_.emplace(*tables_, kernel, options.memory);
  for (const std::vector<ValueSchema::TokenValue>& values : tables_->values.tokens) {
    has_checks_ |= is_checked_.emplace_back(std::ranges::any_of(values, &ValueSchema::TokenValue::checked)) != 0;
  }
  heeds_line_start_ = std::ranges::any_of(tables_->lexer->actions, &LexerAction::at_line_start);
}

void ForecastPilot::enter(OpenBlock& block) {
  window_ = &block.window();
  scan_seconds_ = &block.context().phases.scan;
  derives_ = block.shapes().needs_reductions();
  needs_tokens_ = derives_ || block.context().needs.any() || !block.context().input.columns.empty();
  streak_begin_ = streak_end_ = block.task().begin;
  if (forecast_) forecast_->clear();
  mistakes_.clear();
}

void ForecastPilot::leave(BlockResult& result) {
  for (const auto& [tokens, count] : mistakes_) {
    if (mistake_words_[tokens].empty()) {
      mistake_words_[tokens] = fmt::format("{} looked like {}", named(tokens.second), named(tokens.first));
    }
    result.lexed_twice[mistake_words_[tokens]] += count;
  }
}

std::string ForecastPilot::named(uint32_t token) const {
  const std::vector<std::string>& names = tables_->lr.names;
  const std::vector<uint32_t>& lines = tables_->token_lines;
  return token >= lines.size() || lines[token] == 0 ? names[token]
                                                    : fmt::format("{} (line {})", names[token], lines[token]);
}

const std::string& ForecastPilot::reason() {
  static const std::string too_deep = "nested to within a few levels of --max-depth, or beyond";
  static const std::string endless = "the grammar's resolved conflicts lead to endless reductions";
  if (feed_.trouble() != SentenceFeed::Trouble::kNone) {
    return feed_.trouble() == SentenceFeed::Trouble::kTooDeep ? too_deep : endless;
  }
  std::string& reason = reasons_[last_token_];
  if (reason.empty())
    reason = "a syntax error " + (last_token_ == kNone ? "at the start" : "after " + named(last_token_));
  return reason;
}

void ForecastPilot::begin(std::string_view text, bool is_whole, bool more_follows) {
  feed_.reset(derives_);
  last_token_ = refused_ = kNone;
  auto skew = reinterpret_cast<uintptr_t>(text.data()) - reinterpret_cast<uintptr_t>(window_->at(window_->begin()));
  text_ = forecast_ && skew < window_->end() - window_->begin() ? text : std::string_view();
  if (text_.empty()) return;
  offset_ = window_->begin() + skew;
  const uint64_t end = offset_ + text.size();
  // The forecast sees the byte after the text, which would stop a "word" from matching.
  limit_ = end - (more_follows || (end < window_->end() && is_word_byte(*window_->at(end))));
  whole_end_ = is_whole ? end : offset_;
  if (offset_ > streak_end_ + kShortestStretch || offset_ < streak_begin_) streak_begin_ = offset_;
}

void ForecastPilot::end(size_t at, bool accepted) {
  ++(accepted ? accepted_ : failed_);
  if (!text_.empty()) streak_end_ = std::max(whole_end_, offset_ + at);
}

void ForecastPilot::note_shifted(SymbolId token) {
  if (refused_ != kNone && refused_ != token) ++mistakes_[{refused_, token}];
  refused_ = kNone;
  last_token_ = token;
}

// Scans the next stretch, if that is likely to pay. A record on its own among those of the scan table gets no more than
// its own text scanned.
bool ForecastPilot::foretell_from(uint64_t offset, uint32_t mode) {
  constexpr uint64_t kFewestJudged = 2048;
  constexpr uint32_t kLongestPause = 8;
  // A forecast that is lost in one endless token must not be made again for every token.
  bool is_fresh = offset >= forecast_->first() && 2 * offset < forecast_->first() + forecast_->last();
  bool is_last = offset >= forecast_->first() && forecast_->last() == window_->end();
  if (is_fresh || is_last || mode != kMainMode) return false;
  if (foretold_ + lexed_ >= kFewestJudged) {
    poor_stretches_ = lexed_ > foretold_ ? std::min(poor_stretches_ + 1, kLongestPause) : 0;
    pause_ = poor_stretches_ < 2 ? 0 : lexed_ << poor_stretches_;
    foretold_ = lexed_ = 0;
  }
  uint64_t size = std::max(4 * (offset - streak_begin_), whole_end_ + 1 - std::min(whole_end_, offset));
  size = std::min({size, kLongestStretch, window_->end() - offset});
  if (size < kShortestStretch || pause_ != 0) return false;
  PhaseTimer timer(*scan_seconds_);
  forecast_->scan(window_->view(offset, offset + size), offset);
  entry_ = 0;
  return true;
}

bool ForecastPilot::is_in_step(Place place) const {
  const uint64_t offset = offset_ + place.at;
  if (heeds_line_start_ && place.at_line_start != (offset > forecast_->first() && *window_->at(offset - 1) == '\n')) {
    return false;
  }
  return forecast_->is_in_step(entry_, offset, feed_.top(), place.mode);
}

size_t ForecastPilot::take_foretold(Place place, std::pmr::vector<Token>& tokens,
                                    std::pmr::vector<uint32_t>& positions) {
  if (text_.empty() || place.at == text_.size()) return place.at;
  if (pause_ != 0) return --pause_, place.at;
  TokenForecast& forecast = *forecast_;
  const uint64_t offset = offset_ + place.at;
  entry_ = offset < forecast.first() ? forecast.size() : forecast.find(offset, entry_);
  if (entry_ == forecast.size() && !foretell_from(offset, place.mode)) return place.at;
  if (entry_ == forecast.size() || !is_in_step(place)) return ++lexed_, place.at;

  uint16_t* symbols = forecast.symbols();
  const size_t first = entry_, stop = limit_ >= forecast.last() ? forecast.size() : forecast.find(limit_, first);
  const uint16_t hidden = std::exchange(symbols[stop], SentenceFeed::kStop);
  entry_ = feed_.feed(symbols + first) - symbols;
  if (symbols[entry_] != SentenceFeed::kStop) refused_ = symbols[entry_];
  symbols[stop] = hidden;
  foretold_ += entry_ - first;
  if (entry_ != first) {
    last_token_ = symbols[entry_ - 1];
    append(first, entry_, tokens, positions);
  }
  // The text that is skipped before the next entry is settled too.
  if (entry_ < forecast.size() && forecast.begin(entry_) <= limit_) return forecast.begin(entry_) - offset_;
  return entry_ == first ? place.at : forecast.end(entry_ - 1) - offset_;
}

void ForecastPilot::append(size_t first, size_t end, std::pmr::vector<Token>& tokens,
                           std::pmr::vector<uint32_t>& positions) {
  TokenForecast& forecast = *forecast_;
  const uint16_t* symbols = forecast.symbols();
  auto write = [&](size_t entry, Token* token, uint32_t* places, uint32_t& last) {
    auto begin = static_cast<uint32_t>(forecast.begin(entry) - offset_);
    last += begin != places[last];
    places[last] = begin;
    places[last + 1] = static_cast<uint32_t>(forecast.end(entry) - offset_);
    *token = {symbols[entry], last, last + 1};
    ++last;
  };
  auto append_all = [&](size_t from, size_t to) {
    auto last = static_cast<uint32_t>(positions.size() - 1);
    tokens.resize(tokens.size() + to - from);
    positions.resize(positions.size() + 2 * (to - from));
    Token* token = tokens.data() + tokens.size() - (to - from);
    for (uint32_t* places = positions.data(); from < to; ++from) write(from, token++, places, last);
    positions.resize(last + 1);
  };
  if (needs_tokens_) return append_all(first, end);
  if (tokens.empty()) append_all(first, first + 1), ++first;
  for (; has_checks_ && first < end; ++first) {
    if (is_checked_[symbols[first]] != 0) append_all(first, first + 1);
  }
}

}  // namespace shiftwork
