// Turns sentences of tokens into one block's records and rejects, wherever the tokens came from.
#pragma once

#include <functional>

#include "engine/block/record_queue.h"
#include "engine/drive/reference_parser.h"
#include "engine/packed/packed_tables.h"
#include "engine/value/shape_builder.h"

namespace shiftwork {

struct SentenceBlock;

class SentenceJudge {
 public:
  // Fills in where a reject is and its text. Its line and token_index are set. Its sentence, without the end
  // token, starts at index `first` of the tokens last given to the judge.
  using Locate = std::function<void(Reject&, std::span<const uint16_t> sentence, size_t first)>;

  SentenceJudge(const BlockContext& context, Locate locate);

  void begin_block(const BlockTask& task, BlockResult& result);
  // Whether the block has used up a budget, after which sentences are ignored.
  bool done() const;

  // Sentences laid end to end, each closed by kEndToken.
  template <class TokenType>
  void judge(std::span<const TokenType> tokens);
  // Rejects a sentence whose next token, after `known`, has no such name. An earlier syntax error comes first.
  void reject_unknown(std::span<const uint16_t> known, std::string_view name);
  void reject_oversize(std::span<const uint16_t> first_tokens);

 private:
  template <class TokenType>
  bool judge_in_bulk(std::span<const TokenType> tokens);
  template <class TokenType>
  size_t load_sentence(std::span<const TokenType> tokens, size_t first);
  void judge_sentence(size_t first);
  bool parse_by_reference(std::span<const uint16_t> tokens, size_t first);
  bool add_record(size_t first);

  void reject(size_t first, size_t token_index, std::string message, bool list_expected);
  SentenceBlock* sentence_output() const;

  const BlockContext context_;
  const LrTable& lr_;
  Locate locate_;
  std::unique_ptr<PackedParser> packed_;  // null for the reference kernel
  ReferenceParser reference_;
  ShapeBuilder shapes_;
  RecordQueue queue_;
  bool builds_records_;
  const BlockTask* task_ = nullptr;
  BlockResult* result_ = nullptr;

  std::vector<uint32_t> unaccepted_;
  std::vector<uint16_t> sentence_;  // the current one, with its end token
  std::vector<RuleId> reductions_;
  std::vector<Token> tokens_;
};

}  // namespace shiftwork
