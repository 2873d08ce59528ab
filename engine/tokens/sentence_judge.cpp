#include "engine/tokens/sentence_judge.h"

#include <fmt/format.h>

#include <utility>

#include "engine/base/phase_timer.h"
#include "engine/tokens/sentence_writer.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// In pieces short enough for narrow counters, so that the compiler counts a whole vector per instruction.
template <class TokenType>
size_t count_sentences(std::span<const TokenType> tokens) {
  constexpr size_t kPiece = 240;
  size_t total = 0, index = 0;
  for (; index + kPiece <= tokens.size(); index += kPiece) {
    TokenType count = 0;
    for (size_t i = 0; i < kPiece; ++i) count += tokens[index + i] == kEndToken;
    total += count;
  }
  return total + std::count(tokens.begin() + index, tokens.end(), kEndToken);
}

}  // namespace

SentenceJudge::SentenceJudge(const BlockContext& context, Locate locate)
    : context_(context),
      lr_(context.input.tables->lr),
      locate_(std::move(locate)),
      reference_(lr_, context.options.max_depth, context.options.memory),
      shapes_(context.type, context.needs),
      queue_(context_),
      builds_records_(context.needs.any() || context.type.evaluates) {
  const TableSet& tables = *context.input.tables;
  if (context.options.kernel != Kernel::kReference) {
    packed_ = tables.packed->parser(context.options.max_depth, context.options.memory);
  }
}

void SentenceJudge::begin_block(const BlockTask& task, BlockResult& result) {
  task_ = &task;
  result_ = &result;
  queue_.begin(task, result);
}

bool SentenceJudge::done() const {
  return result_->accepted >= task_->accept_budget || result_->rejects.size() >= task_->reject_budget;
}

SentenceBlock* SentenceJudge::sentence_output() const { return dynamic_cast<SentenceBlock*>(result_->output.get()); }

template <class TokenType>
void SentenceJudge::judge(std::span<const TokenType> tokens) {
  PhaseTimer timer(context_.phases.parse);
  if (judge_in_bulk(tokens)) return;
  for (size_t first = 0; first < tokens.size() && !done();) {
    size_t next = load_sentence(tokens, first);
    judge_sentence(std::exchange(first, next));
  }
  queue_.flush();
}

template void SentenceJudge::judge(std::span<const uint8_t>);
template void SentenceJudge::judge(std::span<const uint16_t>);

// Where no derivation is needed, lanes check all sentences at once and only their leftovers are looked at.
template <class TokenType>
bool SentenceJudge::judge_in_bulk(std::span<const TokenType> tokens) {
  SentenceBlock* output = sentence_output();
  if (!packed_ || context_.type.evaluates || (context_.needs.any() && !output) || done()) return false;
  size_t remaining = count_sentences(tokens);
  if (remaining > task_->accept_budget - result_->accepted) return false;

  unaccepted_.clear();
  packed_->check(tokens, unaccepted_);
  size_t next = 0;
  auto accept_up_to = [&](size_t end, size_t count) {
    result_->accepted += count;
    result_->fast_path_records += count;
    result_->lines += count;
    result_->tokens += end - next - count;
    if (output) output->tokens.insert(output->tokens.end(), tokens.begin() + next, tokens.begin() + end);
    remaining -= count;
  };
  for (uint32_t first : unaccepted_) {
    accept_up_to(first, count_sentences(tokens.subspan(next, first - next)));
    next = load_sentence(tokens, first);
    --remaining;
    if (parse_by_reference(sentence_, first)) {
      ++result_->accepted;
      if (output) output->tokens.insert(output->tokens.end(), sentence_.begin(), sentence_.end());
    }
    if (done()) return true;
  }
  accept_up_to(tokens.size(), remaining);
  return true;
}

// Returns where the next sentence starts.
template <class TokenType>
size_t SentenceJudge::load_sentence(std::span<const TokenType> tokens, size_t first) {
  auto begin = tokens.begin() + first;
  sentence_.assign(begin, std::find(begin, tokens.end() - 1, kEndToken) + 1);
  ++result_->lines;
  result_->tokens += sentence_.size() - 1;
  return first + sentence_.size();
}

void SentenceJudge::judge_sentence(size_t first) {
  bool fast = packed_ && packed_->derive(sentence_, reductions_);
  if (!fast) {
    if (!parse_by_reference(sentence_, first)) return;
    reductions_.assign(reference_.reductions().begin(), reference_.reductions().end());
  }
  if (!builds_records_) {
    queue_.count();
  } else if (!add_record(first)) {
    return;
  }
  result_->fast_path_records += fast;
}

// Rejects the current sentence unless the reference parser takes all of `tokens`.
bool SentenceJudge::parse_by_reference(std::span<const uint16_t> tokens, size_t first) {
  using Step = ReferenceParser::Step;
  reference_.reset();
  for (size_t i = 0; i < tokens.size(); ++i) {
    Step step = reference_.push(tokens[i]);
    if (step == Step::kShifted || step == Step::kAccepted) continue;
    reject(first, i, reference_.describe(step, tokens[i]), step != Step::kTooDeep);
    return false;
  }
  return true;
}

// The record's text is the names of its tokens.
bool SentenceJudge::add_record(size_t first) {
  Arena& arena = queue_.arena();
  size_t count = sentence_.size() - 1, length = 0;
  auto* positions = arena.make<uint32_t>(2 * count + 1);
  positions[0] = 0;
  tokens_.resize(count);
  for (uint32_t i = 0; i < count; ++i) {
    tokens_[i] = {sentence_[i], 2 * i, 2 * i + 1};
    positions[2 * i] = static_cast<uint32_t>(length);
    length += lr_.names[sentence_[i]].size();
    positions[2 * i + 1] = static_cast<uint32_t>(length++);
  }
  if (length > UINT32_MAX) throw Error(Error::Kind::kLimit, "a sentence whose token names take more than 4 GiB");
  char* text = arena.make<char>(length + kPadding);
  std::memset(text, ' ', length + kPadding);
  for (size_t i = 0; i < count; ++i) std::ranges::copy(lr_.names[sentence_[i]], text + positions[2 * i]);

  // Only a row of another length than its header has no shape, and token input has no header.
  const Shape* shape = shapes_.build({tokens_, reductions_}, arena);
  if (!shape) throw Error(Error::Kind::kDamaged, "damaged tables: a derivation that is none");
  if (queue_.add(*shape, text, positions, task_->first_line + result_->lines - 1)) return true;
  reject(first, queue_.fault().token, queue_.fault().message, false);
  return false;
}

void SentenceJudge::reject_unknown(std::span<const uint16_t> known, std::string_view name) {
  constexpr size_t kMaxQuoted = 80;
  if (done()) return;
  sentence_.assign(known.begin(), known.end());
  sentence_.push_back(kEndToken);
  ++result_->lines;
  if (!parse_by_reference(known, 0)) return;
  reject(0, known.size(), fmt::format("unknown token name {}", name.substr(0, kMaxQuoted)), true);
}

void SentenceJudge::reject_oversize(std::span<const uint16_t> first_tokens) {
  if (done()) return;
  sentence_.assign(first_tokens.begin(), first_tokens.end());
  sentence_.push_back(kEndToken);
  ++result_->lines;
  reject(0, 0, fmt::format("the record is longer than --max-record-size, {} bytes", context_.options.max_record_size),
         false);
}

void SentenceJudge::reject(size_t first, size_t token_index, std::string message, bool list_expected) {
  Reject& reject = result_->rejects.emplace_back();
  reject.line = result_->lines;
  reject.token_index = token_index;
  reject.message = std::move(message);
  if (list_expected) {
    for (SymbolId token : reference_.expected()) reject.expected.push_back(lr_.names[token]);
  }
  locate_(reject, std::span(sentence_).first(sentence_.size() - 1), first);
}

}  // namespace shiftwork
