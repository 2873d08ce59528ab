// What the public Tables hold.
#pragma once

#include "engine/block/options.h"
#include "engine/input/input.h"
#include "shiftwork/parse.h"

namespace shiftwork {

struct Tables::Contents {
  std::shared_ptr<const TableSet> set;
  // Sets the columns of an input. It may have to compile tables for another delimiter, which the engine cannot.
  void (*read_header)(Input& input, const ParseOptions& options) = nullptr;
};

inline RejectedRecord publish_reject(const Reject& reject) {
  return {reject.line, reject.column,        reject.offset,        reject.message,    reject.expected,
          reject.text, reject.record_offset, reject.record_length, reject.token_index};
}

inline ParseStats::End publish_end(const Stats& stats) {
  using End = ParseStats::End;
  return stats.too_many_rejects ? End::kTooManyRejects : stats.cancelled ? End::kCancelled : End::kFinished;
}

inline Tables publish_tables(TableSet set) {
  return Tables(std::make_shared<Tables::Contents>(Tables::Contents{std::make_shared<TableSet>(std::move(set))}));
}

}  // namespace shiftwork
