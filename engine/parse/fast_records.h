// The fast path's two stages after framing. parse() gives all candidates of a scan a verdict at once, so that lanes can
// share the work; gather() then makes a record of each one that turns out to stand where a record starts.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/brackets/value_reader.h"
#include "engine/frame/framer.h"
#include "engine/packed/packed_tables.h"
#include "engine/parse/coded_sentences.h"
#include "engine/parse/known_shapes.h"
#include "engine/scan/mark_reader.h"

namespace shiftwork {

class FastRecords {
 public:
  explicit FastRecords(OpenBlock& block);

  // No record of an earlier scan may still be queued.
  void parse(const Scan& scan);

  // Queues candidate `index`, or returns false and leaves it to the reference driver.
  // `text` is where the scan starts in memory, and `line` the record's, for source fields.
  bool gather(size_t index, const char* text, uint64_t line) {
    const Shape* shape = verdicts_[index].shape;
    if (shape == nullptr) return gather_unshaped(index, text, line);
    return block_.queue().add(*shape, text, scan_->marks.positions + scan_->candidates[index].first_mark, line);
  }
  bool has_cached_shape(size_t index) const { return verdicts_[index].shape != nullptr; }
  // Where the candidate's first token starts, from the start of the scan.
  uint32_t first_token_at(size_t index);

 private:
  // How records without a cached shape are parsed. It is the cheapest that gives what the writer needs.
  enum class Method : uint8_t {
    kCheck,     // the tokens alone make the shape
    kRead,      // the bracket automaton finds the values as it checks
    kDerive,    // the shape takes the reductions
    kEvaluate,  // every field is an attribute, and the evaluator parses as it goes
  };
  struct Verdict {
    const Shape* shape = nullptr;        // if it is cached
    std::span<const RuleId> reductions;  // of kDerived
    uint32_t traits = 0;                 // MarkReader's
    enum : uint8_t { kOpen, kCoded, kSentence, kDerived, kFailed } state = kOpen;
  };

  // Laying the automaton out over marks takes about as long as parsing so many without it.
  static constexpr size_t kMarksBeforeCodes = 1024;

  static Method choose_method(OpenBlock& block);
  ShapeCache::Key marks_of(size_t index) const {
    const Candidate& candidate = scan_->candidates[index];
    return {scan_->marks.numbers + candidate.first_mark + 1, candidate.last_mark - candidate.first_mark};
  }
  size_t look_up_shapes();
  std::span<const uint16_t> list_sentences();
  size_t check_by_codes();
  void check_in_lanes();
  void derive_in_lanes();

  bool gather_unshaped(size_t index, const char* text, uint64_t line);
  bool gather_by_evaluation(ShapeCache::Key marks, const Record& record, uint64_t line);
  Shape* build_shape(ShapeCache::Key marks, Arena& arena, const Verdict& verdict, const Record* only_record = nullptr);

  OpenBlock& block_;
  const TableSet& tables_;
  const Method method_;
  MarkReader reader_;
  KnownShapes known_;
  std::unique_ptr<PackedParser> parser_;
  std::optional<ValueReader> values_;
  std::unique_ptr<CodedSentences> coded_;  // comes before any method, where there is one
  size_t marks_until_coded_ = kMarksBeforeCodes;

  const Scan* scan_ = nullptr;
  std::vector<Verdict> verdicts_;
  RawBuffer<uint16_t> symbols_;
  std::vector<uint32_t> sentence_starts_, sentence_candidates_, unaccepted_;
  std::vector<RuleId> reductions_;
  std::vector<std::span<const RuleId>> derivations_;

  // The one shape of all records under kEvaluate.
  Arena attribute_arena_;
  Shape* attribute_shape_ = nullptr;
  std::unique_ptr<ShapePlan> attribute_plan_;
};

}  // namespace shiftwork
