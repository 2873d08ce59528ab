#include "engine/batch/ledger.h"

#include <algorithm>

#include "engine/base/invariant.h"

namespace shiftwork {

void Ledger::grant(BlockTask& task) const {
  task.accept_budget = options_.limit - stats.written;
  task.reject_budget = std::min(options_.max_rejects - stats.rejected, kMaxHeldRejects - 1) + 1;
}

bool Ledger::affords(const BlockResult& result) const {
  return result.accepted < options_.limit - stats.written &&
         result.rejects.size() <= options_.max_rejects - stats.rejected;
}

void Ledger::add(const Input& input, const BlockResult& result) {
  SHIFTWORK_ASSERT(result.accepted <= options_.limit - stats.written);
  stats.accepted += result.accepted + result.filtered;
  stats.written += result.accepted;
  stats.fast_path_records += result.fast_path_records;
  stats.cached_shapes += result.cached_shapes;
  for (const auto& [reason, count] : result.slow_reasons) stats.slow_reasons[reason] += count;
  for (const auto& [mistake, count] : result.lexed_twice) stats.lexed_twice[mistake] += count;
  for (const auto& [doubt, count] : result.doubts) stats.doubts[doubt] += count;
  if (input.kind != InputKind::kText) stats.tokens = stats.tokens.value_or(0) + result.tokens;
  uint64_t end = result.next != kUnlimited ? result.next : input.source->length_up_to(kUnlimited);
  stats.bytes += end - std::min(end, result.start);
  for (const Reject& reject : result.rejects) {
    if (options_.on_reject) options_.on_reject(reject);
    stats.too_many_rejects = ++stats.rejected > options_.max_rejects;
    if (stats.too_many_rejects) break;
  }
}

}  // namespace shiftwork
