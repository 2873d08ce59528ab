// The tokens that a forecast table foretells for a stretch of input, found in lanes ahead of the parser.
#pragma once

#include <cstdint>
#include <memory_resource>
#include <string_view>
#include <vector>

#include "engine/scan/scanner.h"
#include "engine/tables/forecast_table.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// Skipped text has no entry. Offsets are the input's.
class TokenForecast {
 public:
  TokenForecast(const TableSet& tables, Kernel kernel, std::pmr::memory_resource* memory);

  // `text` starts at a token, at `offset`, and is followed by Scanner::kOvershoot readable bytes.
  void scan(std::string_view text, uint64_t offset);
  void clear() { first_ = last_ = count_ = 0; }

  // The stretch last scanned.
  uint64_t first() const { return first_; }
  uint64_t last() const { return last_; }
  size_t size() const { return count_; }
  // Per entry and one more. SentenceFeed::kStop stands for whatever the parser cannot simply shift.
  uint16_t* symbols() { return symbols_.data(); }
  uint64_t begin(size_t entry) const { return first_ + marks_.positions[mark_before(ends_.data()[entry])]; }
  uint64_t end(size_t entry) const { return first_ + marks_.positions[ends_.data()[entry]]; }
  // What the entry's mark means.
  const ForecastTable::Meaning& meaning(size_t entry) const;
  // The first entry that ends after `offset`, or size(). It is likely to be `hint` or soon after.
  size_t find(uint64_t offset, size_t hint) const;
  // Whether the forecast from `entry` on holds for a parser in `state` that has read up to `offset`.
  bool is_in_step(size_t entry, uint64_t offset, StateId state, uint32_t mode) const;

 private:
  static constexpr uint32_t kEntry = 1 << 16;

  size_t mark_before(size_t mark) const {
    do --mark;
    while (page_starts_[marks_.numbers[mark]] != 0);
    return mark;
  }

  const ForecastTable& table_;
  Scanner scanner_;
  std::vector<uint32_t> codes_;  // beside the meanings: a symbol, and kEntry unless the mark is passed over
  std::array<uint16_t, ForecastTable::kMarksPerPage> page_starts_{};  // per mark, where the next one's meanings start
  Marks marks_;
  uint64_t first_ = 0, last_ = 0;
  size_t count_ = 0;
  RawBuffer<uint16_t> symbols_;
  RawBuffer<uint32_t> ends_;  // per entry, the index of its mark
};

}  // namespace shiftwork
