// Guesses the number of each block's first line before the blocks ahead of it are committed, for source fields.
// Blocks add their lines in turn. A block that counted wrongly is found out at its commit, which corrects the rest.
#pragma once

#include <atomic>
#include <optional>

#include "engine/batch/ticket_ring.h"

namespace shiftwork {

class LineChain {
 public:
  struct Link {
    uint64_t chained = 0, guessed = 0;  // before and after the correction
  };

  // Waits for the ticket's turn. `restart` is the first line of an input that starts with this block.
  Link add(TicketRing& ring, uint64_t ticket, std::optional<uint64_t> restart, uint64_t lines) {
    if (!ring.wait_until([&] { return turn_.load() == ticket; })) return {};
    line_ = restart.value_or(line_);
    Link link{line_, line_ + (restart ? 0 : correction_.load())};
    line_ += lines;
    turn_.store(ticket + 1);
    ring.announce();
    return link;
  }

  void correct(Link link, uint64_t true_line) { correction_.store(true_line - link.chained); }

 private:
  std::atomic<uint64_t> turn_ = 0, correction_ = 0;
  uint64_t line_ = 0;
};

}  // namespace shiftwork
