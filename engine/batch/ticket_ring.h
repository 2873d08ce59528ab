// Hands out numbered pieces of work and has them committed in that order, with no lock.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

namespace shiftwork {

// Ticket t owns slot t % size() from claim() until it is committed, so memory is bounded by the ring's size.
class TicketRing {
 public:
  explicit TicketRing(size_t size) : finished_(size) {}
  size_t size() const { return finished_.size(); }

  // The next ticket, once its slot is free. Nothing after stop().
  std::optional<uint64_t> claim() {
    uint64_t ticket = next_.fetch_add(1, std::memory_order_relaxed);
    if (!wait_until([&] { return ticket < committed_.load() + size(); })) return std::nullopt;
    return ticket;
  }

  // Whoever finishes the oldest ticket commits it, and all that are finished behind it; the others return at once.
  template <class Commit>
  void finish(uint64_t ticket, Commit commit) {
    finished_[ticket % size()].store(ticket + 1);
    // The second look catches a ticket that was finished while its worker found the role taken.
    while (is_due(committed_.load()) && !committing_.exchange(true)) {
      for (uint64_t due = committed_.load(); is_due(due); ++due) {
        commit(due);
        committed_.store(due + 1);
        announce();
      }
      committing_.store(false);
    }
  }

  // Sleeps until `ready` holds, or returns false after stop(). Whoever changes what it reads must announce().
  template <class Ready>
  bool wait_until(Ready ready) {
    for (;;) {
      uint32_t seen = changes_.load();
      if (stopped()) return false;
      if (ready()) return true;
      changes_.wait(seen);
    }
  }
  void announce() {
    changes_.fetch_add(1);
    changes_.notify_all();
  }

  void stop() {
    stopped_.store(true);
    announce();
  }
  bool stopped() const { return stopped_.load(); }

 private:
  bool is_due(uint64_t ticket) const { return !stopped() && finished_[ticket % size()].load() == ticket + 1; }

  std::vector<std::atomic<uint64_t>> finished_;  // per slot, one more than its last finished ticket
  alignas(64) std::atomic<uint64_t> next_ = 0;
  alignas(64) std::atomic<uint64_t> committed_ = 0;
  std::atomic<uint32_t> changes_ = 0;
  std::atomic<bool> committing_ = false, stopped_ = false;
};

}  // namespace shiftwork
