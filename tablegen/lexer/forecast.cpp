// A state is a state of the patterns' union in a *setting*: the modes, and the offer. It forgets the offer as soon as
// no skipped text can match, since the next offer depends on the token alone. So offers share most of their states.
#include "tablegen/lexer/forecast.h"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "engine/scan/token_roles.h"
#include "tablegen/lexer/forecast_marks.h"
#include "tablegen/lexer/forecast_offers.h"

namespace shiftwork {
namespace {

class ForecastBuilder {
 public:
  // It remembers `kept_modes` of the stack of modes, and takes the main mode to lie below them.
  ForecastBuilder(const PatternSet& set, const TableSet& tables, bool follows_tokens, size_t kept_modes)
      : set_(set),
        tables_(tables),
        offers_(set, tables, follows_tokens),
        lexer_(set),
        classes_(static_cast<uint32_t>(set.representatives.size())),
        kept_modes_(kept_modes) {
    for (uint32_t pattern = 0; pattern < set.size(); ++pattern) roles_.push_back(role_of(tables, pattern));
    heeds_line_start_ = std::ranges::any_of(tables.lexer->actions, &LexerAction::at_line_start);
    stacks_.insert({{kMainMode}});
  }

  std::shared_ptr<ForecastTable> build(uint32_t max_states) {
    number_marks();
    table_.needed = offers_.needed;
    ScanTable& steps = table_.steps;
    steps.class_count = classes_;
    steps.class_of.assign(set_.class_of.begin(), set_.class_of.end());
    // The first state has read nothing. No other leads to it.
    states_.push_back({});
    for (uint32_t c = 0; c < classes_; ++c) steps.cells.push_back(begin_token({}, c) << 8);
    for (size_t state = 1; state < states_.size(); ++state) {
      if (states_.size() > max_states) return nullptr;
      add_row(states_[state]);
    }
    return std::make_shared<ForecastTable>(std::move(table_));
  }

 private:
  struct Setting {
    uint16_t stack = 0;  // of stacks_
    uint16_t offer = ForecastOffers::kAny;
    bool after_newline = false;

    uint32_t key() const { return uint32_t{stack} << 17 | uint32_t{offer} << 1 | uint32_t{after_newline}; }
  };
  // A dead lexer state has read a byte that starts no token, and its setting is for what follows.
  struct State {
    uint32_t lexer = PatternUnion::kDead;
    Setting setting;
  };

  uint32_t mode_of(Setting setting) const { return stacks_[setting.stack].back(); }
  bool is_newline(uint32_t c) const { return heeds_line_start_ && set_.representatives[c] == '\n'; }
  bool ends_record(uint32_t c) const {
    return tables_.framing.kind == RecordKind::kLine && set_.representatives[c] == '\n';
  }
  uint16_t offer_after(uint32_t pattern) const {
    uint32_t token = token_of(tables_, pattern);
    return static_cast<uint16_t>(token == kNone ? ForecastOffers::kAny : offers_.after[token]);
  }

  // The modes that a match can leave the lexer in.
  std::vector<uint32_t> modes_after(uint32_t pattern) const {
    if (!set_.has_modes() || roles_[pattern] == PatternRole::kSkipped) return {kMainMode};
    const std::vector<ModeChange>& changes = set_.rules[pattern].action.changes;
    if (changes.empty()) return set_.rules[pattern].modes;
    if (changes.back().kind != ModeChange::kPop) return {changes.back().mode};
    std::vector<uint32_t> modes{kMainMode};
    for (const LexerRule& rule : set_.rules) {
      if (std::ranges::count(rule.action.changes, ModeChange::kPush, &ModeChange::kind) == 0) continue;
      modes.insert(modes.end(), rule.modes.begin(), rule.modes.end());
    }
    std::ranges::sort(modes);
    modes.erase(std::unique(modes.begin(), modes.end()), modes.end());
    return modes;
  }

  void number_marks() {
    std::vector<ForecastTable::Meaning> common, keywords;
    for (uint32_t pattern = 0; pattern < set_.size(); ++pattern) {
      if (!offers_.is_used[pattern] || !set_.patterns[pattern].dfa) continue;
      for (uint32_t mode : modes_after(pattern)) {
        (offers_.is_keyword[pattern] ? keywords : common)
            .push_back({pattern, mode, offers_.offers[offer_after(pattern)]});
      }
    }
    std::ranges::stable_sort(common, {}, &ForecastTable::Meaning::mode);
    marks_.emplace(std::move(common), std::move(keywords), offers_.offers[ForecastOffers::kFirst], table_);
  }

  uint32_t state_of(State state) {
    if (state.lexer >= may_skip_.size()) {
      for (auto next = static_cast<uint32_t>(may_skip_.size()); next < lexer_.size(); ++next) {
        auto is_skipped = [&](uint64_t member) { return roles_[member >> 32] == PatternRole::kSkipped; };
        may_skip_.push_back(next == PatternUnion::kDead || std::ranges::any_of(lexer_.members(next), is_skipped));
      }
      last_asked_.resize(lexer_.size(), {kNone, 0});
    }
    if (!may_skip_[state.lexer]) state.setting.offer = ForecastOffers::kAny;
    auto& [key, number] = last_asked_[state.lexer];
    if (key == state.setting.key()) return number;
    key = state.setting.key();
    auto [entry, is_new] = numbers_.try_emplace(uint64_t{key} << 32 | state.lexer, states_.size());
    if (is_new) states_.push_back(state);
    return number = entry->second;
  }

  // Per class, the state after the first byte of a token.
  uint32_t begin_token(Setting setting, uint32_t c) {
    if (setting.key() != begun_key_) begun_row_ = &begun_[begun_key_ = setting.key()];
    if (begun_row_->empty()) {
      std::vector<uint32_t> patterns;
      for (uint32_t pattern = 0; pattern < set_.size(); ++pattern) {
        if (offers_.is_used[pattern] && (offers_.groups[pattern] & ~offers_.offers[setting.offer]) == 0 &&
            set_.applies(pattern, mode_of(setting), setting.after_newline)) {
          patterns.push_back(pattern);
        }
      }
      const uint32_t start = lexer_.start(patterns);
      for (uint32_t first = 0; first < classes_; ++first) {
        State state{ends_record(first) ? PatternUnion::kDead : lexer_.step(start, first), setting};
        if (state.lexer == PatternUnion::kDead) state.setting = {};
        if (ends_record(first)) state.setting.offer = ForecastOffers::kFirst;
        state.setting.after_newline = is_newline(first);
        begun_row_->push_back(state_of(state));
      }
    }
    return (*begun_row_)[c];
  }

  uint16_t stack_after(uint32_t pattern, uint16_t before) {
    if (!set_.has_modes() || set_.rules[pattern].action.changes.empty()) return before;
    std::vector<uint32_t> stack(stacks_[before].begin(), stacks_[before].end());
    for (const ModeChange& change : set_.rules[pattern].action.changes) {
      if (change.kind != ModeChange::kPush) stack.pop_back();
      if (change.kind != ModeChange::kPop) stack.push_back(change.mode);
      if (stack.empty()) stack.push_back(kMainMode);
    }
    while (stack.size() > kept_modes_ || (stack.size() > 1 && stack.front() == kMainMode)) stack.erase(stack.begin());
    // A table with so many stacks has too many states, and is not kept.
    return static_cast<uint16_t>(std::min<uint32_t>(stacks_.insert(stack), INT16_MAX));
  }

  uint8_t page_of(State state) const {
    return marks_->of(lexer_.accept(state.lexer, false), mode_of(state.setting)).page;
  }

  // The mark that ends the state's token, and the setting of the next.
  std::pair<uint8_t, Setting> end_token(State state, bool before_word) {
    Setting next = state.setting;
    if (state.lexer == PatternUnion::kDead) {
      return {next.offer == ForecastOffers::kFirst ? ForecastMarks::kLineMark : kErrorMark, next};
    }
    const uint32_t pattern = lexer_.accept(state.lexer, before_word);
    ForecastMarks::Number number;
    if (pattern != kNone && roles_[pattern] == PatternRole::kSkipped) {
      number = marks_->of(pattern, kMainMode);
    } else if (pattern != kNone) {
      next = {stack_after(pattern, next.stack), offer_after(pattern), next.after_newline};
      number = marks_->of(pattern, mode_of(next));
    }
    if (number.mark != kErrorMark && (number.page == 0 || number.page == page_of(state))) return {number.mark, next};
    return {kErrorMark, {.after_newline = next.after_newline}};
  }

  void add_row(State state) {
    const std::pair<uint8_t, Setting> ends[] = {end_token(state, false), end_token(state, true)};
    for (uint32_t c = 0; c < classes_; ++c) {
      State next{ends_record(c) ? PatternUnion::kDead : lexer_.step(state.lexer, c), state.setting};
      next.setting.after_newline = is_newline(c);
      if (next.lexer == PatternUnion::kDead) {
        auto [mark, setting] = ends[is_word_byte(set_.representatives[c])];
        table_.steps.cells.push_back(begin_token(setting, c) << 8 | mark);
      } else {
        // Page 0 needs no mark, and those of the others count down from 255.
        table_.steps.cells.push_back(state_of(next) << 8 | static_cast<uint8_t>(-page_of(next)));
      }
    }
  }

  const PatternSet& set_;
  const TableSet& tables_;
  const ForecastOffers offers_;
  PatternUnion lexer_;
  const uint32_t classes_;
  const size_t kept_modes_;
  bool heeds_line_start_ = false;
  std::vector<PatternRole> roles_;
  std::optional<ForecastMarks> marks_;
  ForecastTable table_;

  SequenceIndex<uint32_t> stacks_;
  std::vector<State> states_;
  std::unordered_map<uint64_t, uint32_t> numbers_;  // of states_
  // Per lexer state. Most have one setting only, so its key and number spare the search.
  std::vector<std::pair<uint32_t, uint32_t>> last_asked_;
  std::vector<bool> may_skip_;
  std::unordered_map<uint32_t, std::vector<uint32_t>> begun_;  // by setting
  uint32_t begun_key_ = kNone;
  std::vector<uint32_t>* begun_row_ = nullptr;
};

}  // namespace

std::shared_ptr<ForecastTable> build_forecast_table(const PatternSet& set, const TableSet& tables) {
  constexpr uint32_t kMaxFineStates = 15'000, kMaxCoarseStates = 30'000, kKeptModes = 3;
  if (!can_forecast(tables.framing)) return nullptr;
  std::shared_ptr<ForecastTable> table = ForecastBuilder(set, tables, true, kKeptModes).build(kMaxFineStates);
  if (!table) table = ForecastBuilder(set, tables, false, 1).build(kMaxCoarseStates);
  return table;
}

}  // namespace shiftwork
