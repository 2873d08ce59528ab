// The candidates of a scan, checked and read by the bracket automaton straight from their marks.
#pragma once

#include <memory>
#include <vector>

#include "engine/brackets/code_reader.h"
#include "engine/frame/framer.h"

namespace shiftwork {

class CodedSentences {
 public:
  // Null where the grammar or what the writer needs is not of this kind.
  static std::unique_ptr<CodedSentences> make(OpenBlock& block);
  explicit CodedSentences(OpenBlock& block);

  // Checks the candidates for which wanted(index) holds.
  template <class Wanted>
  void check(const Scan& scan, Wanted wanted) {
    begin(scan);
    for (uint32_t i = 0; i < scan.candidates.size(); ++i) {
      if (wanted(i)) list(i);
    }
    run();
  }
  // False also for some that are: the lanes give up on irregular marks and very deep nesting.
  bool is_sentence(size_t candidate) const { return places_[candidate] != kNone; }
  // Of a sentence. Null if only the events of the automaton tell its value.
  const Shape* read(size_t candidate, const char* text, Arena& arena) {
    const auto [begin, next, first, last] = scan_->candidates[candidate];
    return reader_.read({scan_->marks.numbers + first + 1, codes_.data() + places_[candidate], last - first,
                         lanes_.flags_seen(), text, scan_->marks.positions + first},
                        arena);
  }

 private:
  void begin(const Scan& scan);
  void list(uint32_t candidate);
  void run();

  MarkTable table_;
  MarkLanes lanes_;
  CodeReader reader_;
  const Scan* scan_ = nullptr;
  RawBuffer<uint8_t> codes_;  // first the listed marks, with an end after each sentence
  std::vector<uint32_t> starts_, listed_, doubtful_;
  std::vector<uint32_t> places_;  // per candidate: where its codes start, or kNone
};

}  // namespace shiftwork
