// A base for writers that want the tokens of the accepted records and nothing else.
#pragma once

#include <vector>

#include "engine/value/record_writer.h"

namespace shiftwork {

struct SentenceBlock final : EncodedBlock {
  void clear() override { tokens.clear(); }

  std::vector<uint16_t> tokens;  // sentences, each closed by kEndToken
};

// The parser of token input fills a SentenceBlock itself, without deriving anything.
class SentenceWriter : public RecordWriter {
 public:
  RecordNeeds needs(const RecordType& /*type*/) const final { return {.derivation = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() final;
  std::unique_ptr<EncodedBlock> make_block() final { return std::make_unique<SentenceBlock>(); }
  void commit(EncodedBlock& block) final { take(static_cast<SentenceBlock&>(block).tokens); }

 protected:
  // Called in input order, by one worker at a time. It may keep the vector's buffer.
  virtual void take(std::vector<uint16_t>& sentences) = 0;
};

}  // namespace shiftwork
