#include "engine/parse/single_records.h"

namespace shiftwork {

std::shared_ptr<SingleRecords> SingleRecords::of(const BlockContext& context, std::shared_ptr<SingleRecords>& kept) {
  if (!kept || kept->tables_ != context.input.tables) {
    kept = std::make_shared<SingleRecords>(context.input.tables, resolve_kernel(context.options.kernel));
  }
  return kept;
}

void SingleRecords::enter(OpenBlock& block, BlockResult& result) {
  block_ = &block;
  result_ = &result;
  has_started_ = false;
  piloted_ = 0;
  block.reference().set_pilot(nullptr);
}

void SingleRecords::start_pilot() {
  has_started_ = true;
  if (kernel_ == Kernel::kReference || !SentenceFeed::can_run(tables_->lr)) return;
  if (!pilot_) pilot_.emplace(tables_, kernel_, block_->context().options);
  pilot_->enter(*block_);
  block_->reference().set_pilot(&*pilot_);
}

uint64_t SingleRecords::take(Framer& framer, uint64_t start) {
  if (!has_started_) start_pilot();
  BlockResult& result = *result_;
  const uint64_t records_before = result.accepted + result.filtered, rejects_before = result.rejects.size();
  const uint64_t accepted_before = pilot_ ? pilot_->accepted() : 0, failed_before = pilot_ ? pilot_->failed() : 0;
  const uint64_t next = framer.take(start);
  const uint64_t records = result.accepted + result.filtered - records_before;
  const uint64_t fast = pilot_ ? std::min(records, pilot_->accepted() - accepted_before) : 0;
  piloted_ += fast;
  result.fast_path_records += fast;
  if (records != fast || result.rejects.size() != rejects_before) {
    count_slow(records - fast, result.rejects.size() - rejects_before, pilot_ && pilot_->failed() != failed_before);
  }
  return next;
}

void SingleRecords::count_slow(uint64_t records, uint64_t rejects, bool pilot_failed) {
  static const std::string asked = "--kernel reference was asked for";
  static const std::string too_large = "the grammar has more than 65,535 states";
  static const std::string unparsed = "no rule of the grammar reads them";
  static const std::string refused = "rejected for a value, a length or a number of fields";
  const std::string& reason = kernel_ == Kernel::kReference ? asked
                              : !pilot_                     ? too_large
                              : pilot_failed                ? pilot_->reason()
                              : rejects != 0                ? refused
                                                            : unparsed;
  result_->slow_reasons[reason] += records + rejects;
}

void SingleRecords::leave() {
  constexpr uint32_t kLongestPause = 6;
  if (has_started_ && pilot_) pilot_->leave(*result_);
  if (blocks_without_scan_ != 0) {
    --blocks_without_scan_;
  } else if (tables_->forecast && result_->fast_path_records != 0) {
    poor_scans_ = 2 * piloted_ > result_->fast_path_records ? std::min(poor_scans_ + 1, kLongestPause) : 0;
    blocks_without_scan_ = poor_scans_ < 2 ? 0 : 1 << poor_scans_;
  }
}

}  // namespace shiftwork
