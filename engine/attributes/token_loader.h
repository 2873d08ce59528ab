// Fills the frames of tokens from their text.
#pragma once

#include <cstring>
#include <optional>
#include <string>
#include <vector>

#include "engine/attributes/evaluator.h"
#include "engine/attributes/machine.h"

namespace shiftwork::attributes {

class TokenLoader {
 public:
  TokenLoader(const RecordType& type, Machine& machine);

  // Whether load() has anything to store or to check for this terminal.
  bool has_work(SymbolId terminal) const { return !terminals_[terminal].values.empty(); }
  // False if the text does not convert.
  bool load(const AttributeInput& input, const Token& token, uint32_t frame) {
    uint32_t begin = input.positions[token.begin];
    std::string_view text(input.text + begin, input.positions[token.end] - begin);
    const Terminal& terminal = terminals_[token.symbol];
    return (terminal.is_plain_int && read_short_int(text, machine_.value(frame))) || load_values(terminal, text, frame);
  }
  // Why load() failed last.
  const std::string& failure() const { return failure_; }

 private:
  struct Value {
    const Converter* converter;  // null for the matched text
    uint32_t slot;               // kNone for a value that is only checked
    std::optional<Converter> in_utc;
  };
  struct Terminal {
    std::vector<Value> values;
    bool is_plain_int = false;
  };

  // Up to eight digits at once, so that no branch depends on their number.
  static bool read_short_int(std::string_view text, int64_t& value) {
    constexpr uint64_t kEachByte = 0x0101010101010101;
    if (text.size() - 1 >= 8) return false;
    uint64_t digits = 0;
    std::memcpy(&digits, text.data(), 8);
    digits = (digits ^ '0' * kEachByte) << (64 - 8 * text.size());
    if ((((digits + 0x76 * kEachByte) | digits) & 0x80 * kEachByte) != 0) return false;
    digits = (digits * (10 << 8 | 1)) >> 8 & 0x00FF00FF00FF00FF;
    digits = (digits * (100 << 16 | 1)) >> 16 & 0x0000FFFF0000FFFF;
    value = static_cast<int64_t>((digits * (uint64_t{10000} << 32 | 1)) >> 32);
    return true;
  }

  bool load_values(const Terminal& terminal, std::string_view text, uint32_t frame);
  bool convert(const Value& value, std::string_view text, int64_t& stored);

  Machine& machine_;
  std::vector<Terminal> terminals_;
  std::string scratch_, failure_;
};

}  // namespace shiftwork::attributes
