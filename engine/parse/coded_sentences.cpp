#include "engine/parse/coded_sentences.h"

#include <cstring>

namespace shiftwork {

std::unique_ptr<CodedSentences> CodedSentences::make(OpenBlock& block) {
  const BlockContext& context = block.context();
  const TableSet& tables = block.tables();
  if (!MarkLanes::can_run(tables, context.options.max_depth) || !CodeReader::can_serve(context.type, context.needs))
    return nullptr;
  // An exact scan leaves nothing to check. Whether text without tokens is a record is for the framer to say.
  if ((tables.scan->exact && !context.needs.nodes) || tables.brackets->takes(tables.brackets->start(), kEndToken))
    return nullptr;
  auto made = std::make_unique<CodedSentences>(block);
  return !context.needs.nodes || made->table_.opens_sentences() ? std::move(made) : nullptr;
}

CodedSentences::CodedSentences(OpenBlock& block)
    : table_(block.tables(), block.context().needs, MarkTable::Records::kSentences),
      lanes_(table_),
      reader_(block.context().type, block.context().needs, table_, block.shapes()),
      codes_(block.context().options.memory) {}

void CodedSentences::begin(const Scan& scan) {
  scan_ = &scan;
  codes_.reserve(scan.marks.count + scan.candidates.size() + MarkLanes::kSlack);
  starts_.assign(1, 0);
  listed_.clear();
  places_.assign(scan.candidates.size(), kNone);
}

void CodedSentences::list(uint32_t candidate) {
  const auto [begin, next, first, last] = scan_->candidates[candidate];
  const uint32_t start = places_[candidate] = starts_.back(), count = last - first;
  std::memcpy(codes_.data() + start, scan_->marks.numbers + first + 1, count);
  codes_.data()[start + count] = MarkTable::kSentenceEnd;
  starts_.push_back(start + count + 1);
  listed_.push_back(candidate);
}

void CodedSentences::run() {
  doubtful_.clear();
  lanes_.check(codes_.data(), starts_, codes_.data(), doubtful_);
  for (uint32_t sentence : doubtful_) places_[listed_[sentence]] = kNone;
}

}  // namespace shiftwork
