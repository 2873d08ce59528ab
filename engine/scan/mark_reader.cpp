#include "engine/scan/mark_reader.h"

#include <algorithm>

namespace shiftwork {

MarkReader::MarkReader(const TableSet& tables, std::pmr::memory_resource* memory)
    : table_(*tables.scan), framing_(tables.framing), terminal_count_(tables.lr.terminal_count), tokens_(memory) {
  for (size_t number = 0; number < meanings_.size(); ++number) {
    const Mark& mark = table_.marks[number];
    // A token that may have ended counts for nothing unless a later mark, which is then irregular, takes it up.
    if (mark.pattern != kNone && mark.parent == 0 && mark.survivors == 1) {
      meanings_[number] = kTentative;
      continue;
    }
    if (!mark.plain() || mark.pattern >= terminal_count_ || drops_separator(number)) {
      meanings_[number] = mark.plain() ? kSkipped : kIrregular;
      continue;
    }
    meanings_[number] = mark.pattern | 1 << kTokenBit;
    for (const ValueSchema::TokenValue& value : tables.values.tokens[mark.pattern]) {
      if (value.checked()) meanings_[number] |= kChecked;
    }
  }
}

std::optional<std::span<const Token>> MarkReader::tokens(std::span<const uint8_t> numbers) {
  Token *first = tokens_.reserve(numbers.size() + 1), *next = first;
  uint32_t traits = 0;
  for (uint32_t i = 0, begin = 0; i < numbers.size(); ++i) {
    uint32_t meaning = meanings_[numbers[i]];
    *next = {meaning & UINT16_MAX, begin, i + 1};
    begin = meaning == kTentative ? begin : i + 1;
    next += meaning >> kTokenBit & 1;
    traits |= meaning;
  }
  if ((traits & kIrregular) != 0) return follow_readings(numbers);
  return std::span<const Token>(first, next);
}

// Each reading's tokens are a prefix of the next reading's, so one list and a length per reading hold them all.
std::optional<std::span<const Token>> MarkReader::follow_readings(std::span<const uint8_t> numbers) {
  Token* list = tokens_.data();
  uint32_t size = 0, lengths[kMaxScanReadings + 1] = {};
  for (uint32_t i = 0; i < numbers.size(); ++i) {
    uint8_t number = numbers[i];
    if (number < kFirstTokenMark || number >= kBlankEndMark) return std::nullopt;
    const Mark& mark = table_.marks[number];
    if (mark.pattern != kNone) {
      size = std::min(size, lengths[mark.parent]);
      list[size] = {mark.pattern, size == 0 ? 0 : list[size - 1].end, i + 1};
      ++size;
    }
    uint32_t readings = 0;
    for (uint32_t reading = 0; mark.survivors >> reading != 0; ++reading) {
      if ((mark.survivors >> reading & 1) != 0) lengths[readings++] = lengths[reading];
    }
    if (mark.pattern != kNone) lengths[readings] = size;
  }
  if (size != 0 && drops_separator(numbers.back())) --size;
  Token* end = std::remove_if(list, list + size, [&](const Token& token) { return token.symbol >= terminal_count_; });
  return std::span<const Token>(list, end);
}

}  // namespace shiftwork
