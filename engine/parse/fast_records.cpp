#include "engine/parse/fast_records.h"

#include <algorithm>
#include <new>

namespace shiftwork {

FastRecords::FastRecords(OpenBlock& block)
    : block_(block),
      tables_(block.tables()),
      reader_(tables_, block.context().options.memory),
      cache_(block.context().options.memory),
      parser_(tables_.packed->parser(block.context().options.max_depth, block.context().options.memory)),
      exact_(tables_.scan->exact && block.context().options.max_depth >= kExactScanDepth),
      wants_lines_(block.context().options.with_source),
      checks_in_lanes_(!block.shapes().needs_reductions()),
      only_attributes_(block.queue().can_evaluate_tokens() && tables_.values.root == ValueSchema::Root::kMembers &&
                       tables_.values.record_members.empty() && !tables_.values.has_keys &&
                       !block.context().needs.derivation && !block.context().needs.runs),
      symbols_(block.context().options.memory) {}

void FastRecords::prepare(const Scan& scan) {
  scan_ = &scan;
  verdicts_.assign(scan.candidates.size(), {});
  if (only_attributes_ || scan.candidates.empty()) return;
  if (scans_without_cache_ == 0) {
    look_up_shapes();
  } else {
    --scans_without_cache_;
  }
  checks_in_lanes_ ? check_in_lanes() : derive_in_lanes();
}

void FastRecords::look_up_shapes() {
  if (cache_.full() && poor_scans_ != 0) cache_.clear();
  size_t missed = 0;
  for (size_t i = 0; i < verdicts_.size(); ++i) {
    ShapeCache::Key marks = marks_of(scan_->candidates[i]);
    if (marks.empty()) continue;
    if ((verdicts_[i].shape = cache_.find(marks)) != nullptr) continue;
    missed += marks.size();
    if (!cache_.welcomes(marks)) continue;
    Shape* shape = build_shape(marks, cache_.arena(), {});
    if (shape != nullptr) cache_.add(marks, *shape);
    verdicts_[i] = {shape, 0, shape != nullptr ? Verdict::kOpen : Verdict::kFailed};
  }

  // Where shapes seldom recur, looking for them only costs: try again after ever longer pauses.
  constexpr size_t kFewestJudged = 4096;
  constexpr uint32_t kPatience = 3, kLongestPause = 6;
  if (scan_->marks.count < kFewestJudged) return;
  bool poor = missed > scan_->marks.count * (checks_in_lanes_ ? 0.4 : 0.8);
  poor_scans_ = poor ? poor_scans_ + 1 : 0;
  if (poor_scans_ >= kPatience) scans_without_cache_ = 1 << std::min(poor_scans_ - 1, kLongestPause);
}

// The tokens of the candidates that have no shape yet, as sentences laid end to end.
std::span<const uint16_t> FastRecords::gather_sentences() {
  uint16_t *first = symbols_.reserve(scan_->marks.count + verdicts_.size() + 1), *out = first;
  sentence_starts_.clear();
  sentence_candidates_.clear();
  for (uint32_t i = 0; i < verdicts_.size(); ++i) {
    Verdict& verdict = verdicts_[i];
    if (verdict.shape != nullptr || verdict.state != Verdict::kOpen) continue;
    ShapeCache::Key marks = marks_of(scan_->candidates[i]);
    uint16_t* start = out;
    verdict.detail = reader_.append_symbols(marks, out);
    if ((verdict.detail & MarkReader::kIrregular) != 0) {
      out = start;
      for (const Token& token : reader_.tokens(marks).value_or(std::span<const Token>())) *out++ = token.symbol;
    }
    if (out == start) {
      verdict.state = Verdict::kFailed;
      continue;
    }
    *out++ = kEndToken;
    sentence_starts_.push_back(static_cast<uint32_t>(start - first));
    sentence_candidates_.push_back(i);
  }
  return {first, out};
}

void FastRecords::derive_in_lanes() {
  constexpr size_t kFewestForLanes = 3;
  if (verdicts_.size() < kFewestForLanes) return;
  std::span<const uint16_t> sentences = gather_sentences();
  derivations_.assign(sentence_starts_.size(), {});
  parser_->derive_many(sentences, sentence_starts_, derivations_);
  for (uint32_t i = 0; i < derivations_.size(); ++i) {
    if (!derivations_[i].empty()) verdicts_[sentence_candidates_[i]] = {nullptr, i, Verdict::kDerived};
  }
}

void FastRecords::check_in_lanes() {
  std::span<const uint16_t> sentences = gather_sentences();
  for (uint32_t candidate : sentence_candidates_) verdicts_[candidate].state = Verdict::kSentence;
  if (exact_ || sentences.empty()) return;
  unaccepted_.clear();
  parser_->check(sentences, unaccepted_);
  for (uint32_t start : unaccepted_) {
    size_t sentence =
        std::lower_bound(sentence_starts_.begin(), sentence_starts_.end(), start) - sentence_starts_.begin();
    verdicts_[sentence_candidates_[sentence]].state = Verdict::kFailed;
  }
}

// A record without tokens is left to the framer, which knows whether it is one.
Shape* FastRecords::build_shape(ShapeCache::Key marks, Arena& arena, const Verdict& verdict,
                                const Record* only_record) {
  std::optional<std::span<const Token>> tokens = reader_.tokens(marks);
  if (!tokens || tokens->empty()) return nullptr;
  std::span<const RuleId> reductions;
  if (verdict.state == Verdict::kDerived) reductions = derivations_[verdict.detail];
  if (verdict.state == Verdict::kOpen) {
    uint16_t* symbols = symbols_.reserve(tokens->size() + 1);
    for (size_t i = 0; i < tokens->size(); ++i) symbols[i] = static_cast<uint16_t>((*tokens)[i].symbol);
    symbols[tokens->size()] = kEndToken;
    if (!parser_->derive({symbols, tokens->size() + 1}, reductions_)) return nullptr;
    reductions = reductions_;
  }
  return block_.shapes().build({*tokens, reductions}, arena, only_record);
}

// The one shape of all records, where every field is an attribute.
const Shape* FastRecords::attribute_shape(ShapeCache::Key marks) {
  if (attribute_shape_ == nullptr) {
    attribute_shape_ = build_shape(marks, cache_.arena(), {});
    if (attribute_shape_ != nullptr) cache_.add(marks, *attribute_shape_);
  }
  return attribute_shape_;
}

uint64_t FastRecords::line_of(const Candidate& candidate, uint64_t start) {
  if (!wants_lines_) return 0;
  auto tokens = tables_.framing.kind >= RecordKind::kEnding ? reader_.tokens(marks_of(candidate)) : std::nullopt;
  uint32_t lead = tokens && !tokens->empty() ? tokens->front().begin : 0;
  return block_.source_line(start + scan_->marks.positions[candidate.first_mark + lead]);
}

bool FastRecords::take_slowly(size_t index, uint64_t start, const char* text) {
  const Candidate& candidate = scan_->candidates[index];
  const Verdict& verdict = verdicts_[index];
  if (verdict.state == Verdict::kFailed) return false;
  RecordQueue& queue = block_.queue();
  ShapeCache::Key marks = marks_of(candidate);
  const uint32_t* positions = scan_->marks.positions + candidate.first_mark;
  uint64_t line = line_of(candidate, start);
  if (only_attributes_) {
    const Shape* shape = attribute_shape(marks);
    std::optional<std::span<const Token>> tokens = reader_.tokens(marks);
    return shape != nullptr && tokens && !tokens->empty() &&
           queue.add_by_evaluation(*shape, {*tokens, text, positions}, line);
  }

  const Shape* shape = verdict.shape;
  if (verdict.state == Verdict::kSentence && (verdict.detail & (MarkReader::kChecked | MarkReader::kIrregular)) == 0) {
    const RecordNeeds& needs = block_.context().needs;
    if (!needs.any()) return queue.count(), true;
    if (!needs.nodes && (verdict.detail & MarkReader::kSkipped) == 0) {
      auto* whole = new (queue.arena().make<Extent>()) Extent{0, static_cast<uint32_t>(marks.size())};
      shape = new (queue.arena().make<Shape>()) Shape{.type = &block_.context().type, .runs = {whole, 1}};
    }
  }
  Record record{.text = text, .positions = positions};
  if (shape == nullptr) shape = build_shape(marks, queue.arena(), verdict, &record);
  return shape != nullptr && queue.add(*shape, text, positions, line);
}

}  // namespace shiftwork
