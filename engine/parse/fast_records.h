// Turns a scan's candidates into records, each by the cheapest means that suffices: a shape that is already known,
// a syntax check in lanes, or a parse with the packed tables.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/frame/framer.h"
#include "engine/packed/packed_tables.h"
#include "engine/scan/mark_reader.h"
#include "engine/value/shape_cache.h"

namespace shiftwork {

class FastRecords {
 public:
  explicit FastRecords(OpenBlock& block);

  // Does what is best done for all candidates at once. No record of an earlier scan may still be queued.
  void prepare(const Scan& scan);

  // Queues candidate `index`, or returns false and leaves it to the reference driver.
  // `start` is the offset of the scan, and `text` its place in memory.
  bool take(size_t index, uint64_t start, const char* text) {
    const Shape* shape = verdicts_[index].shape;
    if (shape == nullptr || wants_lines_) return take_slowly(index, start, text);
    return block_.queue().add(*shape, text, scan_->marks.positions + scan_->candidates[index].first_mark, 0);
  }

 private:
  struct Verdict {
    const Shape* shape;
    uint32_t detail;  // MarkReader's traits of a kSentence, or for kDerived an index into derivations_
    enum : uint8_t { kOpen, kSentence, kDerived, kFailed } state;
  };

  ShapeCache::Key marks_of(const Candidate& candidate) const {
    return {scan_->marks.numbers + candidate.first_mark + 1, candidate.last_mark - candidate.first_mark};
  }
  void look_up_shapes();
  std::span<const uint16_t> gather_sentences();
  void check_in_lanes();
  void derive_in_lanes();
  bool take_slowly(size_t index, uint64_t start, const char* text);
  Shape* build_shape(ShapeCache::Key marks, Arena& arena, const Verdict& verdict, const Record* only_record = nullptr);
  const Shape* attribute_shape(ShapeCache::Key marks);
  uint64_t line_of(const Candidate& candidate, uint64_t start);

  OpenBlock& block_;
  const TableSet& tables_;
  MarkReader reader_;
  ShapeCache cache_;
  std::unique_ptr<PackedParser> parser_;
  bool exact_, wants_lines_, checks_in_lanes_, only_attributes_;
  uint32_t scans_without_cache_ = 0, poor_scans_ = 0;

  const Scan* scan_ = nullptr;
  std::vector<Verdict> verdicts_;
  RawBuffer<uint16_t> symbols_;
  std::vector<uint32_t> sentence_starts_, sentence_candidates_, unaccepted_;
  std::vector<RuleId> reductions_;
  std::vector<std::span<const RuleId>> derivations_;
  Shape* attribute_shape_ = nullptr;
};

}  // namespace shiftwork
