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

// The end of a buffer, held in locals because stores of bytes may alias anything.
class JsonEncoder::Output {
 public:
  explicit Output(ByteBuffer& buffer) : buffer_(buffer) { resume(); }

  void reserve(size_t bytes) {
    if (static_cast<size_t>(limit_ - at) >= bytes) [[likely]]
      return;
    pause().room(bytes);
    resume();
  }
  ByteBuffer& pause() {
    buffer_.set_end(at);
    return buffer_;
  }
  size_t room() const { return limit_ - at; }
  void resume() {
    at = buffer_.end();
    limit_ = buffer_.limit();
  }

  char* at = nullptr;

 private:
  ByteBuffer& buffer_;
  char* limit_ = nullptr;
};

JsonEncoder::JsonEncoder([[maybe_unused]] Kernel kernel) {
#if defined(__x86_64__)
  kernel = resolve_kernel(kernel);
  if (kernel == Kernel::kAvx2) run_ = &JsonEncoder::run_avx2;
  if (kernel == Kernel::kAvx512) run_ = &JsonEncoder::run_avx512;
#endif
}

void JsonEncoder::learn(const RecordType& type) {
  type_ = &type;
  names_.clear();
  spelled_names_.clear();
  for (size_t i = 0; i <= type.names.size(); ++i) {
    auto begin = static_cast<uint32_t>(spelled_names_.size());
    bool is_utf8 = write_json_string(spelled_names_, i < type.names.size() ? type.names[i] : "");
    spelled_names_.push(':');
    names_.push_back({begin, static_cast<uint32_t>(spelled_names_.size() - begin), is_utf8});
  }
  spelled_names_.room(JsonStep::kMaxLiteral);
  ops_.clear();
  for (const Converter& converter : type.converters) {
    ops_.push_back({json_leaf_op(converter), json_key_op(converter, true), json_key_op(converter, false),
                    converter.is_identity()});
  }
}

void JsonEncoder::write_value(const Record& record, uint32_t node, ByteBuffer& out) {
  if (node == kNone) return out.append("null");
  if (record.shape->type != type_) learn(*record.shape->type);
  namer_.reset();
  (this->*run_)({{}, node}, record, out);
}

bool JsonEncoder::aim(JsonStep& step, const Record& record, uint32_t node) {
  if (record.shape->type != type_) learn(*record.shape->type);
  JsonValue& value = step.value;
  value.op = JsonValue::Op::kNull;
  value.extent = {0, 0};
  if (node == kNone) return true;
  const Node& found = record.shape->nodes[node];
  if (found.kind != Node::Kind::kLeaf) return found.kind == Node::Kind::kNull;
  value.converter = &type_->converters[found.index];
  value.extent = found.extent;
  value.op = ops_[found.index].leaf;
  return true;
}

// Null where the value needs put_slowly(), which defines the result.
template <class Copy>
inline char* JsonEncoder::put_quickly(const JsonValue& value, std::string_view matched, char* out) {
  using Op = JsonValue::Op;
  if (value.op >= Op::kConverted)
    return value.op == Op::kLiteral ? out : value.op == Op::kNull ? std::copy_n("null", 4, out) : nullptr;
  Converter::Peeled peeled = value.converter->peel(matched);
  std::string_view text = peeled.text;
  if (value.op == Op::kText && !peeled.null) [[likely]]
    return put_string<Copy>(out, peeled, *value.converter);
  if (value.op == Op::kKey || value.op == Op::kUniqueKey) {
    char* end = put_string<Copy>(out, peeled, *value.converter);
    return end && (value.op == Op::kKey || namer_.claim_if_free(value.index, text)) ? end : nullptr;
  }
  if (peeled.null) return std::copy_n("null", 4, out);
  if (value.op == Op::kTime) {
    if (peeled.may_have_escapes) return nullptr;
    auto [end, as_typed] = value.converter->time_reader()->write_utc(text, out + 1);
    if (as_typed) return put_string<Copy>(out, peeled, *value.converter);
    if (end) *out = *end++ = '"';
    return end;
  }
  if (value.op == Op::kNumber ? peeled.may_have_escapes || text.size() > 32 : !ascii::is_short_plain_integer(text)) {
    return nullptr;
  }
  std::memcpy(out, text.data(), 32);
  return out + text.size();
}

[[gnu::noinline]] void JsonEncoder::put_slowly(JsonValue value, const Record& record, ByteBuffer& out) {
  using Op = JsonValue::Op;
  std::string_view matched = record.slice(value.extent);
  switch (value.op) {
    case Op::kClaimFixed: namer_.claim_fixed(*record.shape, value.index); break;
    case Op::kComputed: valid_ &= write_json_scalar(out, record.computed[value.index]); break;
    case Op::kKey:
    case Op::kConvertedKey: valid_ &= write_json_string(out, namer_.key_text(*value.converter, matched)); break;
    case Op::kUniqueKey:
    case Op::kConvertedUniqueKey:
      valid_ &= write_json_string(out, namer_.unique_key(*value.converter, matched, value.index));
      break;
    default: valid_ &= write_json_scalar(out, value.converter->convert(matched, scratch_));
  }
}

// There is room for `matched` and the slack of a step.
template <class Copy>
inline void JsonEncoder::put(const JsonValue& value, std::string_view matched, const Record& record, Output& out) {
  if (char* end = put_quickly<Copy>(value, matched, out.at)) [[likely]] {
    out.at = end;
    return;
  }
  put_slowly(value, record, out.pause());
  out.resume();
  out.reserve(kStepSlack);
}

// Writes keys and leaves whose text is copied as it is, each with the colon or comma after it, and returns the first
// node that is not such. Long arrays and XML records are mostly these, and this loop has half of walk()'s instructions.
template <class Copy>
inline const Node* JsonEncoder::put_bare(const Node* node, const Node* end, bool with_keys, const Record& record,
                                         Output& out) const {
  const Ops* ops = ops_.data();
  const Node::Kind key = with_keys ? Node::Kind::kKey : Node::Kind::kLeaf;
  for (; node != end && node->name == kNone; ++node) {
    if ((node->kind != Node::Kind::kLeaf && node->kind != key) || !ops[node->index].is_bare) break;
    const std::string_view text = record.slice(node->extent);
    if (out.room() < text.size() + kStepSlack || Copy::copy(out.at + 1, text.data(), text.size()) < text.size()) break;
    const char after = node->kind == Node::Kind::kKey ? ':' : ',';
    *out.at = '"';
    out.at += text.size() + 3;
    out.at[-2] = '"';
    out.at[-1] = after;
  }
  return node;
}

// Ends all that ends before `node`. False if that is everything.
inline bool JsonEncoder::close(Open& inside, uint32_t node, Output& out) {
  for (; node == inside.end; open_.pop_back()) {
    if (open_.empty()) return false;
    out.reserve(kStepSlack);
    *out.at++ = inside.is_object ? '}' : ']';
    inside = open_.back();
  }
  *out.at++ = ',';
  return true;
}

template <class Copy>
inline void JsonEncoder::walk(uint32_t node, const Record& record, Output& out) {
  using Kind = Node::Kind;
  using Op = JsonValue::Op;
  const Record local = record;
  const Shape& shape = *local.shape;
  const Node* nodes = shape.nodes.data();
  const Converter* converters = type_->converters.data();
  const Ops* ops = ops_.data();
  const size_t last_name = names_.size() - 1;
  open_.clear();
  for (Open inside{kNone, node + nodes[node].size, false, false};;) {
    const uint32_t first = node;
    node = static_cast<uint32_t>(
        put_bare<Copy>(nodes + node, nodes + inside.end, inside.is_object && inside.keeps_repeats, local, out) - nodes);
    if (node == inside.end) {
      --out.at;
      if (!close(inside, node, out)) return;
      continue;
    }
    const bool needs_name = inside.is_object && (node == first || nodes[node - 1].kind != Kind::kKey);
    if (needs_name && nodes[node].kind == Kind::kKey) {
      const Node& key = nodes[node++];
      std::string_view matched = local.slice(key.extent);
      out.reserve(matched.size() + kStepSlack);
      Op op = inside.keeps_repeats ? ops[key.index].key : ops[key.index].unique_key;
      put<Copy>({converters + key.index, key.extent, inside.node, op}, matched, record, out);
      *out.at++ = ':';
    } else if (needs_name) {
      Name name = names_[std::min<size_t>(nodes[node].name, last_name)];
      out.reserve(name.size + kStepSlack);
      const char* spelled = spelled_names_.data() + name.begin;
      std::memcpy(out.at, spelled, JsonStep::kMaxLiteral);
      if (name.size > JsonStep::kMaxLiteral) std::memcpy(out.at, spelled, name.size);
      if (!name.is_utf8) valid_ = false;
      out.at += name.size;
    }

    const Node& value = nodes[node++];
    if (value.kind == Kind::kLeaf) {
      std::string_view matched = local.slice(value.extent);
      out.reserve(matched.size() + kStepSlack);
      put<Copy>({converters + value.index, value.extent, 0, ops[value.index].leaf}, matched, record, out);
    } else if (value.kind == Kind::kObject || value.kind == Kind::kArray) {
      out.reserve(kStepSlack);
      bool is_object = value.kind == Kind::kObject;
      *out.at++ = is_object ? '{' : '[';
      if (value.size > 1) {
        open_.push_back(inside);
        bool keeps_repeats = shape.has_distinct_keys || type_->keeps_repeated_keys(node - 1);
        inside = {node - 1, node - 1 + value.size, is_object, keeps_repeats};
        if (is_object && !keeps_repeats && needs_fixed_claims(shape, inside.node))
          namer_.claim_fixed(shape, inside.node);
        continue;
      }
      *out.at++ = is_object ? '}' : ']';
    } else if (value.kind == Kind::kComputed) {
      put<Copy>({nullptr, {0, 0}, value.index, Op::kComputed}, {}, record, out);
    } else {
      out.reserve(kStepSlack);
      out.at = std::copy_n("null", 4, out.at);
    }
    if (!close(inside, node, out)) return;
  }
}

template <class Copy>
inline void JsonEncoder::run(Work work, const Record& record, ByteBuffer& buffer) {
  const Record local = record;
  Output out(buffer);
  if (work.steps.empty()) walk<Copy>(work.node, record, out);
  for (const JsonStep& step : work.steps) {
    std::string_view matched = local.slice(step.value.extent);
    out.reserve(matched.size() + kStepSlack);
    std::memcpy(out.at, step.literal.data(), JsonStep::kMaxLiteral);
    out.at += step.literal_size;
    put<Copy>(step.value, matched, record, out);
  }
  out.pause();
}

[[gnu::flatten]] void JsonEncoder::run_portable(Work work, const Record& record, ByteBuffer& out) {
  run<PortableCopy>(work, record, out);
}

#if defined(__x86_64__)
[[gnu::flatten, gnu::target("avx2,bmi,bmi2")]] void JsonEncoder::run_avx2(Work work, const Record& record,
                                                                          ByteBuffer& out) {
  run<Avx2Copy>(work, record, out);
}

[[gnu::flatten, gnu::target("avx512bw,bmi,bmi2")]] void JsonEncoder::run_avx512(Work work, const Record& record,
                                                                                ByteBuffer& out) {
  run<Avx512Copy>(work, record, out);
}
#endif

}  // namespace shiftwork
