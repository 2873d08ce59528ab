#include "engine/scan/token_forecast.h"

#include "engine/packed/sentence_feed.h"
#include "engine/scan/token_roles.h"

namespace shiftwork {

TokenForecast::TokenForecast(const TableSet& tables, Kernel kernel, std::pmr::memory_resource* memory)
    : table_(*tables.forecast), scanner_(table_.steps, kernel, memory), symbols_(memory), ends_(memory) {
  for (size_t mark = 0; mark < page_starts_.size(); ++mark) {
    page_starts_[mark] = static_cast<uint16_t>(table_.page_of(mark) * ForecastTable::kMarksPerPage);
  }
  for (const ForecastTable::Meaning& meaning : table_.meanings) {
    bool is_page = page_starts_[codes_.size() % ForecastTable::kMarksPerPage] != 0;
    PatternRole role = meaning.pattern == kNone ? PatternRole::kSpecial : role_of(tables, meaning.pattern);
    uint32_t symbol = role == PatternRole::kShifted ? token_of(tables, meaning.pattern) : SentenceFeed::kStop;
    codes_.push_back(is_page || role == PatternRole::kSkipped ? 0 : symbol | kEntry);
  }
}

void TokenForecast::scan(std::string_view text, uint64_t offset) {
  marks_ = scanner_.scan(text.data(), text.size(), table_.steps.start);
  first_ = offset;
  last_ = offset + text.size();
  const uint8_t* numbers = marks_.numbers;
  const uint32_t* codes = codes_.data();
  uint16_t* symbols = symbols_.reserve(marks_.count);
  uint32_t* ends = ends_.reserve(marks_.count);
  size_t count = 0;
  auto list = [&, marks = marks_.count](auto page_start) {
#pragma GCC unroll 4
    for (size_t mark = 1; mark < marks; ++mark) {
      uint32_t code = codes[page_start(mark) + numbers[mark]];
      symbols[count] = static_cast<uint16_t>(code);
      ends[count] = static_cast<uint32_t>(mark);
      count += code / kEntry;
    }
  };
  if (table_.page_count() == 1) {
    list([](size_t) { return size_t{0}; });
  } else {
    list([&](size_t mark) { return size_t{page_starts_[numbers[mark - 1]]}; });
  }
  symbols[count] = SentenceFeed::kStop;
  count_ = count;
}

const ForecastTable::Meaning& TokenForecast::meaning(size_t entry) const {
  const uint8_t* number = marks_.numbers + ends_.data()[entry];
  return table_.meanings[page_starts_[number[-1]] + number[0]];
}

size_t TokenForecast::find(uint64_t offset, size_t hint) const {
  constexpr size_t kNear = 32;
  size_t low = hint <= count_ && (hint == 0 || end(hint - 1) <= offset) ? hint : 0;
  for (size_t near = std::min(count_, low + kNear); low < near; ++low) {
    if (end(low) > offset) return low;
  }
  if (low == count_ || end(count_ - 1) <= offset) return count_;
  const uint32_t* ends = ends_.data();
  auto has_ended = [&](uint32_t mark) { return first_ + marks_.positions[mark] <= offset; };
  return std::partition_point(ends + low, ends + count_, has_ended) - ends;
}

bool TokenForecast::is_in_step(size_t entry, uint64_t offset, StateId state, uint32_t mode) const {
  if (offset != (entry == 0 ? first_ : end(entry - 1)) && offset != begin(entry)) return false;
  const ForecastTable::Meaning before = entry == 0 ? ForecastTable::Meaning{} : meaning(entry - 1);
  return mode == before.mode && (table_.needed[state] & ~before.offered) == 0;
}

}  // namespace shiftwork
