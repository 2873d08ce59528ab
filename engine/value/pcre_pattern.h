// A regular expression in PCRE2's syntax, run by its JIT. Text that is valid UTF-8 is matched by characters and any
// other by bytes, so that a Latin-1 line is not cut short at its first accent.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "shiftwork/error.h"

struct pcre2_real_code_8;

namespace shiftwork {

class PcreError : public Error {
 public:
  PcreError(size_t offset, const std::string& message) : Error(Kind::kUsage, message), offset(offset) {}

  size_t offset;  // into the expression
};

// Immutable, so workers share it. Each thread has match data of its own.
class PcrePattern {
 public:
  enum class Outcome : uint8_t { kMatch, kNoMatch, kLimit };
  static constexpr size_t kUnset = SIZE_MAX;

  struct NamedGroup {
    std::string name;
    uint32_t number;
  };

  // Groups may share a name. Throws PcreError.
  explicit PcrePattern(std::string_view expression, bool dot_matches_newline = false);

  // Unanchored.
  Outcome search(std::string_view text) const;
  // After a match, group N lies from offsets[2N] to offsets[2N + 1], which are kUnset if it took no part.
  // They are valid until this thread's next search.
  Outcome search(std::string_view text, std::span<const size_t>& offsets) const;

  // By number.
  std::vector<NamedGroup> named_groups() const;
  uint32_t group_count() const { return group_count_; }
  // False where the system forbids generated code, and PCRE2's interpreter runs.
  bool uses_jit() const { return for_bytes_.has_jit; }

 private:
  struct Program {
    std::shared_ptr<pcre2_real_code_8> code;
    bool has_jit = false;
  };

  static Program compile(std::string_view expression, uint32_t options);

  Program for_characters_, for_bytes_;
  bool bytes_serve_ascii_ = false;
  uint32_t group_count_ = 0;
};

// Whether no byte is above 0x7F.
bool is_all_ascii(std::string_view text);

}  // namespace shiftwork
