#include "engine/parse/fast_records.h"

#include <algorithm>
#include <new>

namespace shiftwork {

FastRecords::Method FastRecords::choose_method(OpenBlock& block) {
  const ValueSchema& schema = block.tables().values;
  const RecordNeeds& needs = block.context().needs;
  bool has_no_labels = schema.root == ValueSchema::Root::kMembers && schema.record_members.empty() && !schema.has_keys;
  if (has_no_labels && block.queue().can_evaluate_tokens() && !needs.derivation && !needs.runs)
    return Method::kEvaluate;
  if (!block.shapes().needs_reductions()) return Method::kCheck;
  const BracketTable* brackets = block.tables().brackets.get();
  bool wants_only_nodes = !needs.derivation && !block.context().type.evaluates && schema.locals.empty();
  return brackets != nullptr && brackets->finds_values() && wants_only_nodes ? Method::kRead : Method::kDerive;
}

FastRecords::FastRecords(OpenBlock& block)
    : block_(block),
      tables_(block.tables()),
      method_(choose_method(block)),
      reader_(tables_, block.context().options.memory),
      known_(method_ == Method::kCheck ? 0.4 : 0.8, block.context().options.memory),
      parser_(tables_.packed->parser(block.context().options.max_depth, block.context().options.memory)),
      symbols_(block.context().options.memory),
      attribute_arena_(block.context().options.memory) {
  if (method_ != Method::kRead) return;
  const BlockContext& context = block.context();
  values_.emplace(context.type, RecordNeeds{.nodes = true, .only_paths = context.needs.only_paths},
                  context.options.memory);
}

void FastRecords::parse(const Scan& scan) {
  scan_ = &scan;
  verdicts_.assign(scan.candidates.size(), {});
  if (method_ == Method::kEvaluate || verdicts_.empty()) return;
  size_t cached = known_.begin_scan() ? look_up_shapes() : 0;
  if (cached == verdicts_.size() || cached + check_by_codes() == verdicts_.size()) return;
  if (method_ == Method::kCheck) check_in_lanes();
  if (method_ == Method::kDerive) derive_in_lanes();
}

size_t FastRecords::look_up_shapes() {
  size_t found = 0;
  for (size_t i = 0; i < verdicts_.size(); ++i) {
    ShapeCache::Key marks = marks_of(i);
    if (marks.empty()) continue;
    verdicts_[i].shape = known_.find(marks, [&](Arena& arena) { return build_shape(marks, arena, {}); });
    found += verdicts_[i].shape != nullptr;
  }
  known_.end_scan(scan_->marks.count);
  return found;
}

size_t FastRecords::check_by_codes() {
  if (marks_until_coded_ != 0) {
    marks_until_coded_ -= std::min<size_t>(marks_until_coded_, scan_->marks.count);
    if (marks_until_coded_ == 0) coded_ = CodedSentences::make(block_);
  }
  if (!coded_) return 0;
  coded_->check(*scan_, [&](size_t i) { return verdicts_[i].shape == nullptr; });
  size_t found = 0;
  for (size_t i = 0; i < verdicts_.size(); ++i) {
    if (!coded_->is_sentence(i)) continue;
    verdicts_[i].state = Verdict::kCoded;
    ++found;
  }
  return found;
}

// The tokens of the candidates that have no verdict yet, as sentences laid end to end.
std::span<const uint16_t> FastRecords::list_sentences() {
  uint16_t *first = symbols_.reserve(scan_->marks.count + verdicts_.size() + 1), *out = first;
  sentence_starts_.clear();
  sentence_candidates_.clear();
  for (uint32_t i = 0; i < verdicts_.size(); ++i) {
    Verdict& verdict = verdicts_[i];
    if (verdict.shape != nullptr || verdict.state == Verdict::kCoded) continue;
    ShapeCache::Key marks = marks_of(i);
    uint16_t* start = out;
    verdict.traits = reader_.append_symbols(marks, out);
    if ((verdict.traits & MarkReader::kIrregular) != 0) {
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

void FastRecords::check_in_lanes() {
  std::span<const uint16_t> sentences = list_sentences();
  for (uint32_t candidate : sentence_candidates_) verdicts_[candidate].state = Verdict::kSentence;
  bool scan_has_checked = tables_.scan->exact && block_.context().options.max_depth >= kExactScanDepth;
  if (scan_has_checked || sentences.empty()) return;
  unaccepted_.clear();
  parser_->check(sentences, unaccepted_);
  for (uint32_t start : unaccepted_) {
    size_t sentence = std::ranges::lower_bound(sentence_starts_, start) - sentence_starts_.begin();
    verdicts_[sentence_candidates_[sentence]].state = Verdict::kFailed;
  }
}

// What the lanes leave open is derived alone when it is gathered.
void FastRecords::derive_in_lanes() {
  constexpr size_t kFewestForLanes = 3;
  if (verdicts_.size() < kFewestForLanes) return;
  std::span<const uint16_t> sentences = list_sentences();
  derivations_.assign(sentence_starts_.size(), {});
  parser_->derive_many(sentences, sentence_starts_, derivations_);
  for (size_t i = 0; i < derivations_.size(); ++i) {
    if (derivations_[i].empty()) continue;
    verdicts_[sentence_candidates_[i]].state = Verdict::kDerived;
    verdicts_[sentence_candidates_[i]].reductions = derivations_[i];
  }
}

uint32_t FastRecords::first_token_at(size_t index) {
  std::optional<std::span<const Token>> tokens = reader_.tokens(marks_of(index));
  uint32_t lead = tokens && !tokens->empty() ? tokens->front().begin : 0;
  return scan_->marks.positions[scan_->candidates[index].first_mark + lead];
}

bool FastRecords::gather_unshaped(size_t index, const char* text, uint64_t line) {
  const Verdict& verdict = verdicts_[index];
  if (verdict.state == Verdict::kFailed) return false;
  RecordQueue& queue = block_.queue();
  ShapeCache::Key marks = marks_of(index);
  const Record record{.text = text, .positions = scan_->marks.positions + scan_->candidates[index].first_mark};
  if (method_ == Method::kEvaluate) return gather_by_evaluation(marks, record, line);

  const Shape* shape = verdict.state == Verdict::kCoded ? coded_->read(index, text, queue.arena()) : nullptr;
  if (verdict.state == Verdict::kSentence && (verdict.traits & (MarkReader::kChecked | MarkReader::kIrregular)) == 0) {
    const RecordNeeds& needs = block_.context().needs;
    if (!needs.any()) return queue.count(), true;
    if (!needs.nodes && (verdict.traits & MarkReader::kSkipped) == 0 && !block_.shapes().has_stand_ins()) {
      auto* whole = new (queue.arena().make<Extent>()) Extent{0, static_cast<uint32_t>(marks.size())};
      shape = new (queue.arena().make<Shape>()) Shape{.type = &block_.context().type, .runs = {whole, 1}};
    }
  }
  if (shape == nullptr) shape = build_shape(marks, queue.arena(), verdict, &record);
  return shape != nullptr && queue.add(*shape, text, record.positions, line);
}

bool FastRecords::gather_by_evaluation(ShapeCache::Key marks, const Record& record, uint64_t line) {
  if (attribute_shape_ == nullptr) {
    attribute_shape_ = build_shape(marks, attribute_arena_, {});
    if (attribute_shape_ == nullptr) return false;
    attribute_shape_->plan = &attribute_plan_;
  }
  std::optional<std::span<const Token>> tokens = reader_.tokens(marks);
  return tokens && !tokens->empty() &&
         block_.queue().add_by_evaluation(*attribute_shape_, {*tokens, record.text, record.positions}, line);
}

// A record without tokens is left to the framer, which knows whether it is one.
Shape* FastRecords::build_shape(ShapeCache::Key marks, Arena& arena, const Verdict& verdict,
                                const Record* only_record) {
  std::optional<std::span<const Token>> tokens = reader_.tokens(marks);
  if (!tokens || tokens->empty()) return nullptr;
  // The automaton does not count the LR stack, so it reads only what is too short to pass the limit on that.
  if (values_ && tokens->size() < block_.context().options.max_depth / kMaxLevelHeight) {
    if (!values_->read_sentence(*tokens, only_record)) return nullptr;
    return block_.shapes().adopt(*tokens, values_->nodes(), arena);
  }
  std::span<const RuleId> reductions = verdict.reductions;
  if (verdict.state == Verdict::kOpen) {
    uint16_t* symbols = symbols_.reserve(tokens->size() + 1);
    for (size_t i = 0; i < tokens->size(); ++i) symbols[i] = static_cast<uint16_t>((*tokens)[i].symbol);
    symbols[tokens->size()] = kEndToken;
    if (!parser_->derive({symbols, tokens->size() + 1}, reductions_)) return nullptr;
    reductions = reductions_;
  }
  return block_.shapes().build({*tokens, reductions}, arena, only_record);
}

}  // namespace shiftwork
