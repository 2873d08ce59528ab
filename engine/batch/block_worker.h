// What one thread keeps from block to block.
#pragma once

#include <memory>

#include "engine/batch/block_plan.h"

namespace shiftwork {

// The parser for the context's kind of input.
std::unique_ptr<BlockParser> make_block_parser(const BlockContext& context, KeptScanner& scanner);

class alignas(64) BlockWorker {
 public:
  BlockWorker(RecordWriter& writer, const RunOptions& options) : writer_(writer), options_(options) {}

  // Replaces what `result` held.
  void parse(const OpenInput& open, const BlockTask& task, BlockResult& result);
  // Null before the first block.
  const BlockParser* parser() const { return parser_.get(); }

  BlockPlan::Position position;
  Phases phases;

 private:
  void turn_to(const OpenInput& open);

  RecordWriter& writer_;
  const RunOptions& options_;
  std::unique_ptr<RecordEncoder> encoder_;
  KeptScanner scanner_;
  std::unique_ptr<BlockParser> parser_;
  const OpenInput* input_ = nullptr;  // of `parser_`
};

}  // namespace shiftwork
