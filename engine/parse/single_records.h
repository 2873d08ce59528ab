// The records that no scan has proposed, which the framer takes one by one. Gives its driver a pilot, and accounts for
// the way that each record took.
#pragma once

#include <memory>
#include <optional>

#include "engine/frame/framer.h"
#include "engine/parse/forecast_pilot.h"

namespace shiftwork {

// A worker keeps it from one input to the next.
class SingleRecords {
 public:
  // Makes `kept` serve the context's grammar.
  static std::shared_ptr<SingleRecords> of(const BlockContext& context, std::shared_ptr<SingleRecords>& kept);

  SingleRecords(std::shared_ptr<const TableSet> tables, Kernel kernel) : tables_(std::move(tables)), kernel_(kernel) {}

  void enter(OpenBlock& block, BlockResult& result);
  // As Framer::take.
  uint64_t take(Framer& framer, uint64_t start);
  void leave();

  // False for a while after the scan table has left most of the text to take().
  bool scan_pays() const { return blocks_without_scan_ == 0; }

 private:
  void start_pilot();
  void count_slow(uint64_t records, uint64_t rejects, bool pilot_failed);

  std::shared_ptr<const TableSet> tables_;
  Kernel kernel_;
  std::optional<ForecastPilot> pilot_;  // made when first needed
  OpenBlock* block_ = nullptr;
  BlockResult* result_ = nullptr;
  bool has_started_ = false;  // in this block
  uint64_t piloted_ = 0;      // records of this block
  uint32_t poor_scans_ = 0, blocks_without_scan_ = 0;
};

}  // namespace shiftwork
