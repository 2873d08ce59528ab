#include <charconv>

#include "engine/emit/spelling.h"
#include "engine/emit/text_writer.h"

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
    for (const Record& record : records) {
      list_events_backwards(record.shape->derivation, record.shape->type->tables->lr);
      block.saw_invalid_utf8 |= !write_events(record, static_cast<TextBlock&>(block).bytes);
    }
  }

 private:
  struct Event {
    enum class Kind : uint8_t { kOpen, kToken, kClose };
    Kind kind;
    uint32_t index;  // of the rule or the token
  };
  struct OpenRule {
    RuleId rule;
    uint32_t symbols_left;
  };

  // Read from its end, the list of reductions is a rightmost derivation: a walk of the tree from the right.
  void list_events_backwards(const Derivation& derivation, const LrTable& lr) {
    events_.clear();
    size_t reductions = derivation.reductions.size(), tokens = derivation.tokens.size();
    auto enter_rule = [&] {
      if (reductions == 0) return;
      RuleId rule = derivation.reductions[--reductions];
      open_.push_back({rule, static_cast<uint32_t>(lr.rules[rule].rhs.size())});
      events_.push_back({Event::Kind::kClose, rule});
    };
    for (enter_rule(); !open_.empty();) {
      OpenRule& top = open_.back();
      if (top.symbols_left == 0) {
        events_.push_back({Event::Kind::kOpen, top.rule});
        open_.pop_back();
      } else if (lr.rules[top.rule].rhs[--top.symbols_left] >= lr.terminal_count) {
        enter_rule();
      } else if (tokens > 0) {
        events_.push_back({Event::Kind::kToken, static_cast<uint32_t>(--tokens)});
      }
    }
  }

  bool write_events(const Record& record, ByteBuffer& out) const {
    const RecordType& type = *record.shape->type;
    const LrTable& lr = type.tables->lr;
    bool valid = true, first = true;
    for (auto event = events_.rbegin(); event != events_.rend(); ++event) {
      if (!first && event->kind != Event::Kind::kClose) out.push(',');
      first = event->kind == Event::Kind::kOpen;
      if (event->kind == Event::Kind::kOpen) {
        out.append("{\"symbol\":");
        write_json_string(out, lr.names[lr.rules[event->index].lhs]);
        out.append(",\"rule\":");
        write_bare_scalar(out, {.type = Scalar::Type::kInt, .integer = event->index});
        out.append(",\"children\":[");
      } else if (event->kind == Event::Kind::kToken) {
        const Token& token = record.shape->derivation.tokens[event->index];
        out.append("{\"token\":");
        write_json_string(out, lr.names[token.symbol]);
        out.append(",\"text\":");
        valid &=
            write_json_string(out, type.token_input ? lr.names[token.symbol] : record.slice({token.begin, token.end}));
        out.push('}');
      } else {
        out.append("]}");
      }
    }
    out.push('\n');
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
  if (options.format == OutputFormat::kTree)
    return std::make_unique<DerivationWriter<TreeEncoder>>(file, options.compression);
  return std::make_unique<DerivationWriter<ReductionsEncoder>>(file, options.compression);
}

}  // namespace shiftwork
