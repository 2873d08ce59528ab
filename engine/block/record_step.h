// Something that is done to each accepted record before it is written.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/base/arena.h"
#include "engine/block/block_parser.h"

namespace shiftwork {

// Immutable, so workers share it.
class RecordStep {
 public:
  // One worker's means of doing it, for one input.
  class Runner {
   public:
    virtual ~Runner() = default;
    // Whether the record goes on. It may be replaced by one that lies in `arena`.
    virtual bool pass(Record& record, Arena& arena, Doubts& doubts) = 0;

    // Set by a pass() that fails because the record is a reject, not because it is not chosen.
    struct Refusal {
      std::optional<Extent> where;
      std::string message;
    };
    std::optional<Refusal> refusal;
  };

  virtual ~RecordStep() = default;
  // Of the fields that it reads.
  virtual std::vector<std::string> paths() const = 0;
  virtual bool reads_all() const { return false; }
  // Adds to an input's type what the records that it makes refer to.
  virtual void extend(RecordType&, const TimeOptions&) const {}
  virtual std::unique_ptr<Runner> make_runner(const BlockContext& context) const = 0;
};

inline std::vector<const RecordStep*> steps_of(const RunOptions& options) {
  std::vector<const RecordStep*> steps;
  steps.reserve(options.rewrites.size() + 1);
  for (const auto& step : options.rewrites) steps.push_back(step.get());
  if (options.filter) steps.push_back(options.filter.get());
  return steps;
}

}  // namespace shiftwork
