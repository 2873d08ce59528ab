#include <charconv>

#include "engine/attributes/evaluator.h"
#include "engine/emit/text_writer.h"
#include "engine/value/spelling.h"

namespace shiftwork {
namespace {

constexpr size_t kLongestRuleNumber = 10;

class ReductionsEncoder final : public RecordEncoder {
 public:
  void encode(std::span<const Record> records, EncodedBlock& block) override {
    ByteBuffer& buffer = static_cast<TextBlock&>(block).bytes;
    for (const Record& record : records) {
      std::span<const RuleId> reductions = record.shape->derivation.reductions;
      buffer.append("{\"reductions\":[");
      char* out = buffer.room(reductions.size() * (kLongestRuleNumber + 1));
      for (RuleId rule : reductions) {
        out = std::to_chars(out, out + kLongestRuleNumber, rule).ptr;
        *out++ = ',';
      }
      buffer.set_end(reductions.empty() ? out : out - 1);
      buffer.append("]}\n");
    }
  }
};

class TreeEncoder final : public RecordEncoder {
 public:
  void encode(std::span<const Record> records, EncodedBlock& block) override {
    // It refers to the records' type, so it must not outlast this call.
    std::optional<AttributeEvaluator> evaluator;
    for (const Record& record : records) {
      const RecordType& type = *record.shape->type;
      const Derivation& derivation = record.shape->derivation;
      if (type.evaluates && !evaluator) evaluator.emplace(type);
      if (evaluator) evaluator->annotate({derivation.tokens, record.text, record.positions}, derivation.reductions);
      list_events_backwards(derivation, type.tables->lr);
      block.saw_invalid_utf8 |= !write_events(record, evaluator, static_cast<TextBlock&>(block).bytes);
      if (evaluator) evaluator->release();
    }
  }

 private:
  struct Event {
    enum class Kind : uint8_t { kOpen, kToken, kClose };
    Kind kind;
    uint32_t index;  // of the reduction or the token
  };
  struct OpenRule {
    uint32_t reduction, symbols_left;
  };

  // Read from its end, the list of reductions is a rightmost derivation: a walk of the tree from the right.
  void list_events_backwards(const Derivation& derivation, const LrTable& lr) {
    events_.clear();
    auto reductions = static_cast<uint32_t>(derivation.reductions.size());
    auto tokens = static_cast<uint32_t>(derivation.tokens.size());
    auto right_side = [&](uint32_t reduction) -> const auto& { return lr.rules[derivation.reductions[reduction]].rhs; };
    auto enter_rule = [&] {
      if (reductions == 0) return;
      --reductions;
      open_.push_back({reductions, static_cast<uint32_t>(right_side(reductions).size())});
      events_.push_back({Event::Kind::kClose, reductions});
    };
    for (enter_rule(); !open_.empty();) {
      OpenRule& top = open_.back();
      if (top.symbols_left == 0) {
        events_.push_back({Event::Kind::kOpen, top.reduction});
        open_.pop_back();
      } else if (right_side(top.reduction)[--top.symbols_left] >= lr.terminal_count) {
        enter_rule();
      } else if (tokens > 0) {
        events_.push_back({Event::Kind::kToken, --tokens});
      }
    }
  }

  // These return false if some text was not UTF-8.

  bool write_events(const Record& record, std::optional<AttributeEvaluator>& evaluator, ByteBuffer& out) const {
    bool valid = true, first = true;
    for (auto event = events_.rbegin(); event != events_.rend(); ++event) {
      if (!first && event->kind != Event::Kind::kClose) out.push(',');
      first = event->kind == Event::Kind::kOpen;
      if (event->kind == Event::Kind::kOpen) {
        open_node(*record.shape, event->index, out);
        if (evaluator) valid &= write_attributes(evaluator->attributes_of(event->index), out);
        out.append(",\"children\":[");
      } else if (event->kind == Event::Kind::kToken) {
        valid &= write_token(record, record.shape->derivation.tokens[event->index], out);
      } else {
        out.append("]}");
      }
    }
    out.push('\n');
    return valid;
  }

  static void open_node(const Shape& shape, uint32_t reduction, ByteBuffer& out) {
    const LrTable& lr = shape.type->tables->lr;
    RuleId rule = shape.derivation.reductions[reduction];
    out.append("{\"symbol\":");
    write_json_string(out, lr.names[lr.rules[rule].lhs]);
    out.append(",\"rule\":");
    write_bare_scalar(out, {.type = Scalar::Type::kInt, .integer = rule});
  }

  static bool write_attributes(const std::vector<NodeAttribute>& attributes, ByteBuffer& out) {
    bool valid = true;
    for (size_t i = 0; i < attributes.size(); ++i) {
      out.append(i == 0 ? ",\"attributes\":{" : ",");
      write_json_string(out, attributes[i].name);
      out.push(':');
      valid &= write_json_scalar(out, attributes[i].value);
    }
    if (!attributes.empty()) out.push('}');
    return valid;
  }

  static bool write_token(const Record& record, const Token& token, ByteBuffer& out) {
    const RecordType& type = *record.shape->type;
    const std::string& name = type.tables->lr.names[token.symbol];
    out.append("{\"token\":");
    write_json_string(out, name);
    out.append(",\"text\":");
    bool valid = write_json_string(out, type.token_input ? name : record.slice({token.begin, token.end}));
    out.push('}');
    return valid;
  }

  std::vector<Event> events_;
  std::vector<OpenRule> open_;
};

template <class Encoder>
class DerivationWriter final : public TextWriter {
 public:
  using TextWriter::TextWriter;

  RecordNeeds needs(const RecordType&) const override { return {.derivation = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<Encoder>(); }
};

}  // namespace

std::unique_ptr<RecordWriter> make_derivation_writer(const WriterOptions& options, OutputFile& file) {
  if (options.format == OutputFormat::kTree) return std::make_unique<DerivationWriter<TreeEncoder>>(file, options);
  return std::make_unique<DerivationWriter<ReductionsEncoder>>(file, options);
}

}  // namespace shiftwork
