#include "engine/emit/json_encoder.h"

#include "engine/value/clean_copy.h"
#include "engine/value/spelling.h"
#include "engine/value/time_reader.h"

namespace shiftwork {
namespace {

// The quick way escapes this many quotes and backslashes in one text.
constexpr size_t kQuickEscapes = 32;
// Beside its matched text, a quick step writes no more than its literal, those or a time, and a copy's overrun.
constexpr size_t kStepSlack = JsonStep::kMaxLiteral + kQuickEscapes + 2 + kPadding;

template <class Copy>
char* put_string(char* out, const Converter::Peeled& peeled, const Converter& converter) {
  const char* in = peeled.text.data();
  size_t size = peeled.text.size();
  *out++ = '"';
  for (size_t escapes = 0;; ++escapes) {
    size_t clean = Copy::copy(out, in, size);
    if (clean >= size) [[likely]]
      break;
    char byte = in[clean];
    bool starts_escape = peeled.may_have_escapes && byte == converter.escape_lead();
    if ((byte != '"' && byte != '\\') || starts_escape || escapes == kQuickEscapes) return nullptr;
    out[clean] = '\\';
    out[clean + 1] = byte;
    out += clean + 2;
    in += clean + 1;
    size -= clean + 1;
  }
  out[size] = '"';
  return out + size + 1;
}

}  // namespace

VectorWidth widest_vectors() {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return VectorWidth::kPortable;
  // CPUs from before VBMI slow their clock for 64-byte vectors.
  return __builtin_cpu_supports("avx512vbmi") ? VectorWidth::kAvx512 : VectorWidth::kAvx2;
#else
  return VectorWidth::kPortable;
#endif
}

JsonEncoder::JsonEncoder([[maybe_unused]] VectorWidth width) {
#if defined(__x86_64__)
  if (width == VectorWidth::kAvx2) run_ = &JsonEncoder::run_avx2;
  if (width == VectorWidth::kAvx512) run_ = &JsonEncoder::run_avx512;
#endif
}

void JsonEncoder::write_value(const Record& record, uint32_t node, ByteBuffer& out) {
  if (node != kNone && record.shape->nodes[node].kind == Node::Kind::kLeaf) {
    JsonStep step = leaf_step(*record.shape, record.shape->nodes[node]);
    return (this->*run_)({&step, 1}, record, out);
  }
  auto consume = [&](std::span<const JsonStep> steps) { (this->*run_)(steps, record, out); };
  namer_.reset();
  planner_.start(*record.shape, std::ref(consume));
  planner_.add_value(node);
  valid_ &= planner_.finish();
}

// Null where the value needs put_slowly(), which defines the result.
template <class Copy>
inline char* JsonEncoder::put_quickly(const JsonStep& step, std::string_view matched, char* out) {
  using Op = JsonStep::Op;
  if (step.op >= Op::kConverted) return step.op == Op::kLiteral ? out : nullptr;
  Converter::Peeled peeled = step.converter->peel(matched);
  std::string_view text = peeled.text;
  if (step.op == Op::kText && !peeled.null) [[likely]]
    return put_string<Copy>(out, peeled, *step.converter);
  if (step.op == Op::kKey || step.op == Op::kUniqueKey) {
    char* end = put_string<Copy>(out, peeled, *step.converter);
    return end && (step.op == Op::kKey || namer_.claim_if_free(step.index, text)) ? end : nullptr;
  }
  if (peeled.null) return std::copy_n("null", 4, out);
  if (step.op == Op::kTime) {
    if (peeled.may_have_escapes) return nullptr;
    auto [end, as_typed] = step.converter->time_reader()->write_utc(text, out + 1);
    if (as_typed) return put_string<Copy>(out, peeled, *step.converter);
    if (end) *out = *end++ = '"';
    return end;
  }
  if (step.op == Op::kNumber ? peeled.may_have_escapes || text.size() > 32 : !ascii::is_short_plain_integer(text)) {
    return nullptr;
  }
  std::memcpy(out, text.data(), 32);
  return out + text.size();
}

[[gnu::noinline]] void JsonEncoder::put_slowly(const JsonStep& step, const Record& record, ByteBuffer& out) {
  using Op = JsonStep::Op;
  std::string_view matched = record.slice(step.extent);
  switch (step.op) {
    case Op::kClaimFixed: namer_.claim_fixed(*record.shape, step.index); break;
    case Op::kComputed: valid_ &= write_json_scalar(out, record.computed[step.index]); break;
    case Op::kKey:
    case Op::kConvertedKey: valid_ &= write_json_string(out, namer_.key_text(*step.converter, matched)); break;
    case Op::kUniqueKey:
    case Op::kConvertedUniqueKey:
      valid_ &= write_json_string(out, namer_.unique_key(*step.converter, matched, step.index));
      break;
    default: valid_ &= write_json_scalar(out, step.converter->convert(matched, scratch_));
  }
}

template <class Copy>
inline void JsonEncoder::run(std::span<const JsonStep> steps, const Record& record, ByteBuffer& buffer) {
  // Stores of bytes may alias anything, so what the loop needs is copied into locals.
  const Record local = record;
  char *out = buffer.end(), *limit = buffer.limit();
  for (const JsonStep& step : steps) {
    std::string_view matched = local.slice(step.extent);
    if (static_cast<size_t>(limit - out) < matched.size() + kStepSlack) [[unlikely]] {
      buffer.set_end(out);
      out = buffer.room(matched.size() + kStepSlack);
      limit = buffer.limit();
    }
    std::memcpy(out, step.literal.data(), JsonStep::kMaxLiteral);
    out += step.literal_size;
    if (char* end = put_quickly<Copy>(step, matched, out)) [[likely]] {
      out = end;
    } else {
      buffer.set_end(out);
      put_slowly(step, record, buffer);
      out = buffer.end();
      limit = buffer.limit();
    }
  }
  buffer.set_end(out);
}

[[gnu::flatten]] void JsonEncoder::run_portable(std::span<const JsonStep> steps, const Record& record,
                                                ByteBuffer& out) {
  run<PortableCopy>(steps, record, out);
}

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2,bmi,bmi2")]] void JsonEncoder::run_avx2(std::span<const JsonStep> steps,
                                                                          const Record& record, ByteBuffer& out) {
  run<Avx2Copy>(steps, record, out);
}

[[gnu::flatten, gnu::target("avx512bw,bmi,bmi2")]] void JsonEncoder::run_avx512(std::span<const JsonStep> steps,
                                                                                const Record& record, ByteBuffer& out) {
  run<Avx512Copy>(steps, record, out);
}
#endif

}  // namespace shiftwork
