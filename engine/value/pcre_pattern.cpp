#include "engine/value/pcre_pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <algorithm>
#include <new>

#include "engine/value/spelling.h"

namespace shiftwork {
namespace {

// The limit counts steps and not time, so that a line's fate is the same in every run. It grows with the text, because
// even a plain lazy repeat takes a step for each byte.
constexpr uint64_t kPcreSteps = 2'000'000, kPcreStepsPerByte = 16;
// Reserved, and touched only as far as a match needs it.
constexpr size_t kPcreFirstStack = 32 << 10, kPcreLargestStack = 64 << 20;

class PcreThreadData {
 public:
  PcreThreadData() {
    if (!context_) throw std::bad_alloc();
    pcre2_jit_stack_assign(context_.get(), nullptr, stack_.get());
    pcre2_set_heap_limit(context_.get(), kPcreLargestStack >> 10);
  }

  pcre2_match_context* context_for(size_t text_size) {
    uint64_t steps = std::min<uint64_t>(kPcreSteps + kPcreStepsPerByte * text_size, UINT32_MAX);
    pcre2_set_match_limit(context_.get(), static_cast<uint32_t>(steps));
    return context_.get();
  }

  pcre2_match_data* data_for(uint32_t pairs) {
    if (pairs <= pairs_) return data_.get();
    data_.reset(pcre2_match_data_create(pairs, nullptr));
    pairs_ = data_ ? pairs : 0;
    if (!data_) throw std::bad_alloc();
    return data_.get();
  }

 private:
  template <class T>
  using Owned = std::unique_ptr<T, void (*)(T*)>;

  Owned<pcre2_match_context> context_{pcre2_match_context_create(nullptr), pcre2_match_context_free};
  Owned<pcre2_jit_stack> stack_{pcre2_jit_stack_create(kPcreFirstStack, kPcreLargestStack, nullptr),
                                pcre2_jit_stack_free};
  Owned<pcre2_match_data> data_{nullptr, pcre2_match_data_free};
  uint32_t pairs_ = 0;
};

PCRE2_SPTR pcre_text(std::string_view text) { return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data()); }

template <class Value>
Value pcre_info(const pcre2_code* code, uint32_t what) {
  Value value{};
  pcre2_pattern_info(code, what, static_cast<void*>(&value));
  return value;
}

}  // namespace

bool is_all_ascii(std::string_view text) {
  uint8_t bits = 0;
  for (char byte : text) bits |= static_cast<uint8_t>(byte);
  return bits < 0x80;
}

PcrePattern::Program PcrePattern::compile(std::string_view expression, uint32_t options) {
  int fault = 0;
  PCRE2_SIZE offset = 0;
  pcre2_code* code = pcre2_compile(pcre_text(expression), expression.size(), options, &fault, &offset, nullptr);
  if (code == nullptr) {
    PCRE2_UCHAR message[256];
    pcre2_get_error_message(fault, message, sizeof message);
    throw PcreError(offset, reinterpret_cast<const char*>(message));
  }
  Program program{{code, pcre2_code_free}};
  program.has_jit =
      pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0 && pcre_info<size_t>(code, PCRE2_INFO_JITSIZE) != 0;
  return program;
}

PcrePattern::PcrePattern(std::string_view expression, bool dot_matches_newline) {
  uint32_t options = PCRE2_DUPNAMES | (dot_matches_newline ? PCRE2_DOTALL : 0);
  for_characters_ = compile(expression, options | PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C);
  group_count_ = pcre_info<uint32_t>(for_characters_.code.get(), PCRE2_INFO_CAPTURECOUNT);
  try {
    for_bytes_ = compile(expression, options | PCRE2_NEVER_UTF);
    bytes_serve_ascii_ = is_all_ascii(expression);
  } catch (const PcreError&) {
    // It names a character that no byte is.
    for_bytes_ = compile(expression, options | PCRE2_MATCH_INVALID_UTF);
  }
}

PcrePattern::Outcome PcrePattern::search(std::string_view text) const {
  std::span<const size_t> offsets;
  return search(text, offsets);
}

PcrePattern::Outcome PcrePattern::search(std::string_view text, std::span<const size_t>& offsets) const {
  thread_local PcreThreadData thread;
  bool by_bytes = is_all_ascii(text) ? bytes_serve_ascii_ : !is_utf8(text);
  const Program& program = by_bytes ? for_bytes_ : for_characters_;
  pcre2_match_data* data = thread.data_for(group_count_ + 1);
  int count = (program.has_jit ? pcre2_jit_match : pcre2_match)(program.code.get(), pcre_text(text), text.size(), 0, 0,
                                                                data, thread.context_for(text.size()));
  if (count < 0) return count == PCRE2_ERROR_NOMATCH ? Outcome::kNoMatch : Outcome::kLimit;
  std::span<size_t> found(pcre2_get_ovector_pointer(data), 2 * (size_t{group_count_} + 1));
  std::ranges::fill(found.subspan(2 * static_cast<size_t>(count)), kUnset);
  offsets = found;
  return Outcome::kMatch;
}

std::vector<PcrePattern::NamedGroup> PcrePattern::named_groups() const {
  const pcre2_code* code = for_characters_.code.get();
  const auto* entry = pcre_info<PCRE2_SPTR>(code, PCRE2_INFO_NAMETABLE);
  std::vector<NamedGroup> groups(pcre_info<uint32_t>(code, PCRE2_INFO_NAMECOUNT));
  for (NamedGroup& group : groups) {
    group = {reinterpret_cast<const char*>(entry + 2), static_cast<uint32_t>(entry[0] << 8 | entry[1])};
    entry += pcre_info<uint32_t>(code, PCRE2_INFO_NAMEENTRYSIZE);
  }
  std::ranges::sort(groups, {}, &NamedGroup::number);
  return groups;
}

}  // namespace shiftwork
