#include "inspect/lab/profile.h"

#include <list>
#include <mutex>
#include <numeric>

#include "inspect/lab/stack_tally.h"
#include "inspect/lab/step_tally.h"
#include "tablegen/pack/pack.h"

namespace shiftwork {
namespace {

// Only committed blocks may count, so a commit queues its block, and the next free worker counts it.
class QueuedProfiler final : public Profiler {
 public:
  QueuedProfiler(std::shared_ptr<const TableSet> tables, bool with_stacks)
      : tables_(std::move(tables)),
        plain_(std::static_pointer_cast<const PlainTables>(pack_tables(tables_->lr, "displacement"))),
        with_stacks_(with_stacks) {}

  void work() override {
    std::unique_lock lock(mutex_);
    while (!queue_.empty()) {
      std::vector<uint16_t> sentences = std::move(queue_.back());
      queue_.pop_back();
      std::list<Tally> own;
      if (!idle_.empty()) own.splice(own.end(), idle_, idle_.begin());
      lock.unlock();
      Tally& tally = own.empty() ? own.emplace_back(*this) : own.front();
      tally.steps.count(sentences);
      if (tally.stacks) tally.stacks->count(sentences);
      lock.lock();
      idle_.splice(idle_.begin(), own);
    }
  }

  void finish() override {
    work();
    profile_ = {};
    profile_.rules.resize(tables_->lr.rules.size());
    profile_.own_steps.resize(tables_->lr.rules.size());
    profile_.states.resize(tables_->lr.state_count());
    for (Tally& tally : idle_) {
      tally.steps.add_to(profile_);
      if (tally.stacks) tally.stacks->add_to(profile_);
    }
  }

  const Profile& profile() const override { return profile_; }

 private:
  struct Tally {
    explicit Tally(const QueuedProfiler& profiler) : steps(*profiler.plain_) {
      if (profiler.with_stacks_) stacks.emplace(*profiler.tables_);
    }

    StepTally steps;
    std::optional<StackTally> stacks;
  };

  void take(std::vector<uint16_t>& sentences) override {
    std::lock_guard lock(mutex_);
    queue_.emplace_back().swap(sentences);
  }

  std::shared_ptr<const TableSet> tables_;
  std::shared_ptr<const PlainTables> plain_;
  bool with_stacks_;
  std::mutex mutex_;
  std::vector<std::vector<uint16_t>> queue_;
  std::list<Tally> idle_;
  Profile profile_;
};

}  // namespace

uint64_t Profile::reductions() const { return std::accumulate(rules.begin(), rules.end(), uint64_t{0}); }

std::unique_ptr<Profiler> make_profiler(std::shared_ptr<const TableSet> tables, bool with_stacks) {
  return std::make_unique<QueuedProfiler>(std::move(tables), with_stacks);
}

}  // namespace shiftwork
