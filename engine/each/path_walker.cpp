// Follows a path through a document by the events of the bracket automaton. Only the open values that the path can
// still lead through are remembered; the others are counted.
//
// Records are walked here token by token, which defines the result, and read once their end is found. There are two
// shortcuts: a record whose tokens the scan has listed is read from that list in one go, and the elements of an array
// are read from their marks as a run, in lanes.
#include "engine/each/path_walker.h"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/brackets/value_reader.h"
#include "engine/each/coded_run.h"
#include "engine/each/document_walker.h"
#include "engine/each/next_document.h"
#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

using Progress = EachPath::Progress;
using ValueOp = ValueEvent::Op;

// Without --each, the records of a sequence are its documents.
struct OwnPlan {
  explicit OwnPlan(const std::shared_ptr<const TableSet>& tables)
      : documents{tables, InnerRecords::Method::kPath, EachPath(".", '.'), false} {}
  InnerRecords documents;
};

class PathWalker final : OwnPlan, public DocumentWalker {
 public:
  PathWalker(const BlockContext& context, KeptScanner& kept)
      : OwnPlan(context.input.tables),
        DocumentWalker(context, kept, context.input.tables->inner ? *context.input.tables->inner : documents),
        path_(inner_.path),
        schema_(block_.tables().values),
        is_sequence_(is_sequence(inner_.whole->framing)),
        passes_root_list_(inner_.whole->framing.kind == RecordKind::kElements && !is_sequence_ &&
                          !path_.starts_with_index()),
        delays_events_(std::ranges::any_of(table_.events, [](const ValueEvent& event) { return event.ago > 1; })),
        reader_(context_.type, context_.needs, context.options.memory) {}

 private:
  struct Level {
    Progress progress = 0, keyed = 0;  // of this value, and of the one after its latest key
    uint64_t index = 0;                // of its next element, as far as the path cares
    bool holds_records = false;

    template <class Archive>
    void stored(Archive& archive) {
      archive(progress, keyed, index, holds_records);
    }
  };
  // One of the latest steps, to which events may refer.
  struct Recent {
    Lexeme token;
    uint32_t state = 0, event_count = 0;
  };
  enum class Outcome : uint8_t { kGoOn, kStop, kMoved, kDamaged };

  void restore(std::string_view levels) override {
    levels_.clear();
    ignored_ = recent_count_ = checked_from_ = 0;
    key_begin_ = resume_at_ = kUnlimited;
    if (!levels.empty()) ArchiveReader{levels}(levels_, ignored_);
  }
  std::string save() const {
    if (levels_.empty() && ignored_ == 0) return {};
    ArchiveWriter writer;
    writer(levels_, ignored_);
    return writer.take();
  }
  bool may_start_block(uint32_t, BracketStep step, uint32_t events_done) const override {
    const ValueEvent* event = &table_.events[step.events];
    for (; events_done != 0 && event->op != ValueOp::kEnd; --events_done) ++event;
    return event->op == ValueOp::kEnd ? delays_events_ : event->op != ValueOp::kClose && event->label != kKeyLabel;
  }
  uint64_t oldest_needed() const override {
    return std::min(
        {key_begin_, resume_at_,
         recent_count_ == 0 ? kUnlimited : recent(std::min<size_t>(recent_count_, kMaxEventDelay + 1)).token.begin});
  }
  // The current step is 1 ago.
  const Recent& recent(size_t ago) const { return recent_[(recent_count_ - ago) % recent_.size()]; }
  uint64_t end_before(const ValueEvent& close, uint64_t begin) const {
    return close.ago < recent_count_ ? std::max(begin, recent(close.ago + 1).token.end) : begin;
  }

  uint64_t walk(Lexeme token, uint32_t events_done) override {
    for (;;) {
      if (is_sequence_ && state_ == table_.start() && stack_.empty() && block_.ends_at(token.begin)) return kUnlimited;
      std::optional<Fault> fault = refuse(token);
      Outcome outcome = fault ? Outcome::kGoOn : deal_with(token, events_done);
      if (outcome == Outcome::kStop) return stop_;
      if (outcome == Outcome::kMoved) continue;
      require_intact(outcome != Outcome::kDamaged, "the events of the bracket automaton");
      if (!fault && !record_ && token.begin >= checked_from_) fault = check_value(token);
      if (fault) {
        if (!record_ && is_past_block(token.begin))
          return hand_over({kNone, token.begin, token.begin}, state_, 0, save());
        if (!recover(token, std::move(*fault))) return kUnlimited;
      } else if (token.symbol == kEndToken) {
        return kUnlimited;
      } else {
        take(token.symbol, table_.step(state_, token.symbol));
        if (is_sequence_ && !record_ && levels_.empty() && ignored_ == 0 && stack_.empty()) state_ = table_.start();
      }
      token = feed_.next(state_);
    }
  }

  // A number that the input breaks off, or that runs into more text, may be only a part of one.
  std::optional<Fault> refuse(const Lexeme& token) {
    if (token.symbol == kNone) return feed_.explain(state_, token.begin);
    if (is_too_deep()) return too_deep();
    if (token.symbol == kEndToken || table_.nesting[token.symbol] != 0) return std::nullopt;
    bool is_cut = block_.ends_at(token.end) && (!stack_.empty() || block_.cut_short_at(token.end));
    bool is_document = is_sequence_ && stack_.empty() && !block_.ends_at(token.end);
    if (!(is_cut || is_document) || !is_word_byte(*block_.window().at(token.end - 1))) return std::nullopt;
    if (is_cut) return Fault{0, "unexpected end of file"};
    auto after = static_cast<uint8_t>(*block_.window().at(token.end));
    if (after <= ' ' || after == '{' || after == '[' || after == '"') return std::nullopt;
    return Fault{0, "unexpected text right after the " + block_.tables().lr.names[token.symbol] + " that starts here"};
  }

  std::optional<Fault> check_value(const Lexeme& token) const {
    for (const ValueSchema::TokenValue& value : schema_.tokens[token.symbol]) {
      if (!value.checked()) continue;
      const Converter& converter = context_.type.converters[value.conversion];
      std::string_view matched = block_.window().view(token.begin, token.end);
      if (!converter.check(matched)) return Fault{0, converter.explain(matched)};
    }
    return std::nullopt;
  }

  // Rejects the rest of the document. False if no other follows.
  bool recover(const Lexeme& token, Fault fault) {
    size_t reject = reject_rest(token.begin, std::move(fault)), depth = stack_.size();
    restore({});
    if (!is_sequence_) {
      end_reject(reject, feed_.pass_to_end());
      return false;
    }
    NextDocument next = find_next_document(feed_, block_, token.begin, depth, resume_at_);
    end_reject(reject, next.end_of_rest);
    if (next.begin == kUnlimited) return false;
    feed_.continue_at(next.begin);
    resume_at_ = kUnlimited;
    state_ = table_.start();
    stack_.clear();
    return true;
  }

  // With kMoved, a record was read in one go, and the arguments stand for the step that ended it.
  Outcome deal_with(Lexeme& token, uint32_t& events_done) {
    const ValueEvent* events = &table_.events[table_.step(state_, token.symbol).events];
    Recent& step = recent_[recent_count_++ % recent_.size()] = {token, state_, 0};
    if (record_) collect(token);
    for (; events[step.event_count].op != ValueOp::kEnd; ++step.event_count) {
      if (events_done != 0 && events_done--) continue;
      const ValueEvent& event = events[step.event_count];
      if (event.op != ValueOp::kClose && event.ago > recent_count_) return Outcome::kDamaged;
      if (record_ && !turns_out_an_array(event)) {
        deal_inside_record(event);
      } else if (event.op == ValueOp::kClose) {
        if (!close(event)) return Outcome::kDamaged;
      } else if (Outcome outcome = begin_value(event, token, events_done); outcome != Outcome::kGoOn) {
        return outcome;
      }
    }
    return Outcome::kGoOn;
  }

  bool close(const ValueEvent& event) {
    if (ignored_ == 0 && levels_.empty()) return false;
    if (ignored_ == 0) {
      levels_.pop_back();
    } else if (--ignored_ == 0 && key_begin_ != kUnlimited) {
      take_key(table_.outlines[event.index].conversion, key_begin_, end_before(event, key_begin_));
      key_begin_ = kUnlimited;
    }
    return true;
  }

  void take_key(uint32_t conversion, uint64_t begin, uint64_t end) {
    const Converter& converter = context_.type.converters[conversion];
    std::string_view name = converter.unescaped(converter.peel(block_.window().view(begin, end)), scratch_);
    levels_.back().keyed = path_.by_name(levels_.back().progress, name);
  }

  // Where a value with this label stands. `is_element` if it is one of an array that the path names.
  Progress locate(uint32_t label, bool& is_element) const {
    if (ignored_ != 0) return 0;
    if (levels_.empty()) return EachPath::kAtRoot;
    const Level& level = levels_.back();
    if (label == kItemLabel) {
      is_element = level.holds_records;
      return path_.by_index(level.progress, level.index) |
             (passes_root_list_ && levels_.size() == 1 ? EachPath::kAtRoot : 0);
    }
    bool is_named = label < inner_.repeated.size();
    Progress progress = is_named ? path_.by_name(level.progress, schema_.names[label]) : level.keyed;
    if (is_named ? inner_.repeated[label] == 0 : !inner_.lists_values) return progress;
    is_element = path_.is_reached(progress);
    return path_.by_index(progress, 0);
  }

  Outcome begin_value(const ValueEvent& event, Lexeme& token, uint32_t& events_done) {
    const Recent& first = recent(event.ago);
    const bool opens = event.op == ValueOp::kOpen;
    if (event.label == kKeyLabel || key_begin_ != kUnlimited) {
      if (ignored_ == 0 && levels_.empty()) return Outcome::kDamaged;
      if (ignored_ == 0 && opens) key_begin_ = first.token.begin;
      if (ignored_ == 0 && !opens) take_key(event.index, first.token.begin, first.token.end);
      ignored_ += opens;
      return Outcome::kGoOn;
    }
    bool is_element = false;
    const Progress progress = locate(event.label, is_element);
    const bool is_record = is_element || path_.is_reached(progress);
    ValueReader::Place place{0, first.state, 0};
    for (size_t ago = 1; ago <= event.ago; ++ago) place.events_done += recent(ago).event_count;
    if (stops_before(first.token.begin, levels_.size() + ignored_, is_record)) {
      stop_ = hand_over(first.token, first.state, place.events_done, save());
      return Outcome::kStop;
    }
    const bool is_document = is_sequence_ && !inner_.expands_arrays && event.label == kNone;
    if ((is_element || is_document) && event.ago == 1 && place.events_done == 0 && read_run(event.label)) {
      token = feed_.next(state_);
      return Outcome::kMoved;
    }
    count_element(event.label);
    if (!is_record) {
      if (opens && progress != 0) levels_.push_back({progress});
      ignored_ += opens && progress == 0;
      return Outcome::kGoOn;
    }

    begin_record(first.token.begin);
    may_be_array_ = opens && !is_element && inner_.expands_arrays;
    if (opens && event.ago == 1 && read_at_once(event, place, token, events_done)) return Outcome::kMoved;
    record_place_ = place;
    open_in_record_ = 0;
    tokens_.clear();
    positions_.assign(1, 0);
    for (size_t ago = event.ago; ago > 0; --ago) collect(recent(ago).token);
    deal_inside_record(event);
    return Outcome::kGoOn;
  }

  void count_element(uint32_t label) {
    if (ignored_ == 0 && label == kItemLabel && !levels_.empty())
      levels_.back().index = std::min(levels_.back().index + 1, path_.index_bound());
  }

  // Takes records from the current token on for as long as all is plain. False if it takes none.
  bool read_run(uint32_t label) {
    if (!runs_codes_ || feed_.ahead().empty()) return false;
    if (!run_) run_.emplace(block_, label);
    const Marks marks = feed_.marks_ahead();
    if (run_->label() != label || marks.count == 0 || !run_->is_worth_trying()) return false;
    run_->start(marks, state_);
    const uint64_t origin = feed_.scan_begin();
    while (std::optional<CodedRun::Found> found = run_->next()) {
      const uint64_t begin = origin + marks.positions[found->first], end = origin + marks.positions[found->end];
      if (end - begin > block_.max_record_size() || stops_before(begin, levels_.size(), true)) break;
      const Record text{.text = block_.window().at(origin), .positions = marks.positions + found->first};
      const Shape* shape = run_->read(*found, text.text, block_.queue().arena());
      if (shape == nullptr) break;
      count_element(label);
      begin_record(begin);
      end_record(checked_from_ = end, shape, text);
      run_->pass(*found);
    }
    const uint32_t passed = run_->finish();
    if (passed == 0) return false;
    feed_.pass_marks(passed);
    state_ = run_->state();
    recent_count_ = 0;
    return true;
  }

  bool shows_array(const ValueEvent& event) const {
    return event.op == ValueOp::kClose ? table_.outlines[event.index].form == ValueSchema::Form::kArray
                                       : event.label == kItemLabel;
  }

  // A value's first event inside tells. Then its elements are the records.
  bool turns_out_an_array(const ValueEvent& event) {
    if (!std::exchange(may_be_array_, false) || !shows_array(event) || record_->reject) return false;
    record_.reset();
    levels_.push_back({.holds_records = true});
    return true;
  }

  bool read_at_once(const ValueEvent& event, ValueReader::Place place, Lexeme& token, uint32_t& events_done) {
    std::span<const Token> tokens = feed_.ahead();
    if (tokens.size() < 2 || context_.needs.derivation || context_.type.evaluates) return false;
    if (may_be_array_) {
      const ValueEvent* inside = &event + 1;
      if (inside->op == ValueOp::kEnd)
        inside = &table_.events[table_.step(table_.step(state_, token.symbol).next, tokens[1].symbol).events];
      if (inside->op == ValueOp::kEnd || shows_array(*inside)) return false;
    }
    const Record text = feed_.scanned();
    if (!reader_.read(tokens, text, place)) return false;
    size_t count = reader_.end();
    if (count == 0 || count < place.token || count > context_.options.max_depth) return false;
    uint64_t end = feed_.offset_of(tokens[count - 1].end);
    if (end - record_->begin > block_.max_record_size()) return false;

    token = feed_.pass_to(place.token);
    state_ = place.state;
    events_done = place.events_done;
    if (place.saved != 0) stack_.push_back(static_cast<uint16_t>(place.saved));
    recent_count_ = 0;
    checked_from_ = end;
    end_record(end, block_.shapes().adopt(tokens.first(count), reader_.nodes(), block_.queue().arena()), text);
    return true;
  }

  // The latest tokens may yet prove to lie beyond the record, so they do not count towards its size.
  void collect(const Lexeme& token) {
    bool has_settled = tokens_.size() > kMaxEventDelay;
    if (!keeps_limits(has_settled ? recent(kMaxEventDelay + 1).token.end : record_->begin)) return;
    auto begin = static_cast<uint32_t>(token.begin - record_->begin);
    if (positions_.back() != begin) positions_.push_back(begin);
    auto index = static_cast<uint32_t>(positions_.size() - 1);
    positions_.push_back(static_cast<uint32_t>(token.end - record_->begin));
    tokens_.push_back({token.symbol, index, index + 1});
  }

  void deal_inside_record(const ValueEvent& event) {
    open_in_record_ += event.op == ValueOp::kOpen ? 1 : event.op == ValueOp::kClose ? -1 : 0;
    if (open_in_record_ > 0) return;
    uint64_t end = checked_from_ =
        event.op == ValueOp::kLeaf ? recent(event.ago).token.end : end_before(event, record_->begin);
    if (!keeps_limits(end)) return end_record(end, nullptr, {});
    if (context_.needs.derivation || context_.type.evaluates) {
      block_.parse_whole(record_->begin, end);
      return record_.reset();
    }
    Record text{.text = block_.window().at(record_->begin), .positions = positions_.data()};
    require_intact(reader_.read(tokens_, text, record_place_), "the events of the bracket automaton");
    Arena& arena = block_.queue().arena();
    text.positions = arena.copy<uint32_t>(positions_).data();
    end_record(end, block_.shapes().adopt(std::span(tokens_).first(reader_.end()), reader_.nodes(), arena), text);
  }

  const EachPath& path_;
  const ValueSchema& schema_;
  const bool is_sequence_;
  const bool passes_root_list_;  // the path applies to each element of a document that is a list
  const bool delays_events_;
  ValueReader reader_;
  const bool runs_codes_ = CodedRun::can_run(context_);
  std::optional<CodedRun> run_;

  std::vector<Level> levels_;
  uint64_t ignored_ = 0;             // open values below the last level
  uint64_t key_begin_ = kUnlimited;  // of an open key that the path cares about
  uint64_t resume_at_ = kUnlimited;  // after an error, the earliest place where the next document may start
  uint64_t checked_from_ = 0;        // tokens before this were in a record, which checks its own values
  std::array<Recent, 8> recent_;
  size_t recent_count_ = 0;
  uint64_t stop_ = 0;
  std::string scratch_;

  ValueReader::Place record_place_;
  int64_t open_in_record_ = 0;
  bool may_be_array_ = false;
  std::vector<Token> tokens_;
  std::vector<uint32_t> positions_;
};

}  // namespace

std::unique_ptr<BlockParser> make_path_walker(const BlockContext& context, KeptScanner& kept) {
  const std::shared_ptr<const BracketTable>& table = context.input.tables->brackets;
  if (!table || !table->finds_values() || !has_plain_lexer(*context.input.tables)) {
    throw Error(Error::Kind::kUsage,
                "%records sequence needs a grammar without modes whose values the bracket automaton finds; `shiftwork "
                "analyze` says why this one is not");
  }
  return std::make_unique<PathWalker>(context, kept);
}

}  // namespace shiftwork
