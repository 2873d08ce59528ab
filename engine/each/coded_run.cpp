#include "engine/each/coded_run.h"

#include <algorithm>

#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

// In marks. Where a level ends is known only afterwards, so a run reaches a few times as far as the one before it got.
constexpr uint32_t kShortestReach = 256, kLongestReach = 128 << 10, kReachGrowth = 4;

}  // namespace

bool CodedRun::can_run(const BlockContext& context) {
  return MarkLanes::can_run(*context.input.tables, context.options.max_depth) &&
         CodeReader::can_serve(context.type, context.needs);
}

CodedRun::CodedRun(OpenBlock& block, uint32_t label)
    : tables_(block.tables()),
      label_(label),
      table_(tables_, block.context().needs,
             label == kNone ? MarkTable::Records::kDocuments : MarkTable::Records::kElements, label),
      lanes_(table_),
      reader_(block.context().type, block.context().needs, table_, block.shapes()),
      codes_(block.context().options.memory),
      reach_(kShortestReach) {}

void CodedRun::start(const Marks& marks, uint32_t state) {
  marks_ = {marks.numbers + 1, marks.positions, std::min(marks.count - 1, reach_)};
  passed_ = 0;
  state_ = state;
  lanes_.follow(marks_.numbers, marks_.count, state, codes_.reserve(marks_.count + 1 + MarkLanes::kSlack));
}

std::optional<CodedRun::Found> CodedRun::next() {
  const uint8_t* codes = codes_.data();
  uint32_t first = passed_;
  while ((codes[first] & ~MarkCode::kSkipped) == MarkCode::kNothing) ++first;
  const uint8_t action = codes[first] & MarkCode::kAction;
  if (action >= MarkCode::kFirstLeaf && action < MarkCode::kEndObject) return Found{first, first + 1};
  if (action != MarkCode::kOpen) return std::nullopt;
  for (uint32_t at = first;; at += 64) {
    uint64_t ends =
        flag_bits_of_64(codes + at, [](ByteVector each) { return (each & MarkCode::kAction) >= MarkCode::kEndObject; });
    if (ends == 0) continue;
    at += std::countr_zero(ends);
    if ((codes[at] & MarkCode::kAction) >= MarkCode::kOther) return std::nullopt;
    return Found{first, at + 1};
  }
}

const Shape* CodedRun::read(Found found, const char* text, Arena& arena) {
  return reader_.read({marks_.numbers + found.first, codes_.data() + found.first, found.end - found.first,
                       lanes_.flags_seen(), text, marks_.positions + found.first},
                      arena);
}

// Takes the steps of the records' own level.
void CodedRun::pass(Found found) {
  const BracketTable& table = *tables_.brackets;
  for (; passed_ <= found.first; ++passed_) {
    if ((codes_.data()[passed_] & MarkCode::kSkipped) != 0) continue;
    const uint32_t token = tables_.scan->marks[marks_.numbers[passed_]].pattern;
    const BracketStep step = table.step(state_, token);
    state_ = table.nesting[token] > 0 ? step.saved : step.next;
  }
  if (label_ == kNone) state_ = table.start();
  passed_ = found.end;
}

uint32_t CodedRun::finish() {
  constexpr uint32_t kLongestPause = 8;
  // A run that got far may have been ended by its reach or by the scan's, which says nothing against the next.
  const bool ran_out = passed_ == 0 ? failures_ < kLongestPause : 2 * passed_ > marks_.count;
  reach_ =
      std::clamp(ran_out ? std::max(reach_, kReachGrowth * marks_.count) : 2 * passed_, kShortestReach, kLongestReach);
  failures_ = passed_ == 0 ? std::min(failures_ + 1, kLongestPause) : 0;
  pause_ = failures_ < 2 ? 0 : 1 << failures_;
  return passed_;
}

}  // namespace shiftwork
