// From the marks of one record to its tokens.
#pragma once

#include <array>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>

#include "engine/base/arena.h"
#include "engine/drive/derivation.h"
#include "engine/tables/scan_table.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// `numbers` are a record's marks after the one at its start, so that numbers[i] stands at the record's position i + 1.
class MarkReader {
 public:
  // What a record's marks include.
  enum Trait : uint32_t { kSkipped = 1 << 17, kChecked = 1 << 18, kIrregular = 1 << 19 };

  MarkReader(const TableSet& tables, std::pmr::memory_resource* memory);

  // Nothing if the scan failed. Valid until the next call.
  std::optional<std::span<const Token>> tokens(std::span<const uint8_t> numbers);

  // Appends the tokens' symbols at `out`, which has room for one per mark, and returns the record's traits.
  // With kIrregular among them, what it wrote means nothing, and tokens() must be asked.
  uint32_t append_symbols(std::span<const uint8_t> numbers, uint16_t*& out) const {
    uint32_t traits = 0;
    uint16_t* next = out;
    for (uint8_t number : numbers) {
      uint32_t meaning = meanings_[number];
      *next = static_cast<uint16_t>(meaning);
      next += meaning >> kTokenBit & 1;
      traits |= meaning;
    }
    out = next;
    return traits;
  }

 private:
  static constexpr int kTokenBit = 16;
  static constexpr uint32_t kTentative = 1 << 20;

  bool drops_separator(size_t number) const {
    const Terminator* terminator = framing_.terminator(table_.marks[number].pattern);
    return terminator != nullptr && !terminator->in_rules && number >= table_.first_end_mark;
  }
  std::optional<std::span<const Token>> follow_readings(std::span<const uint8_t> numbers);

  const ScanTable& table_;
  const Framing& framing_;
  uint32_t terminal_count_;
  std::array<uint32_t, 256> meanings_;  // per mark: a symbol, whether it is a token, and traits
  RawBuffer<Token> tokens_;
};

}  // namespace shiftwork
