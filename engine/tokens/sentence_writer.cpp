#include "engine/tokens/sentence_writer.h"

namespace shiftwork {
namespace {

class SentenceEncoder final : public RecordEncoder {
 public:
  void encode(std::span<const Record> records, EncodedBlock& block) override {
    std::vector<uint16_t>& tokens = static_cast<SentenceBlock&>(block).tokens;
    for (const Record& record : records) {
      for (const Token& token : record.shape->derivation.tokens) tokens.push_back(static_cast<uint16_t>(token.symbol));
      tokens.push_back(kEndToken);
    }
  }
};

}  // namespace

std::unique_ptr<RecordEncoder> SentenceWriter::make_encoder() { return std::make_unique<SentenceEncoder>(); }

}  // namespace shiftwork
