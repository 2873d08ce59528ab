// Turns bytes that can be had only in order into a Source.
#pragma once

#include <memory>

#include "engine/input/source.h"

namespace shiftwork {

class Producer {
 public:
  virtual ~Producer() = default;

  // Writes the next bytes and returns their number, which is 0 only at the end. May wait. Throws Error.
  virtual size_t produce(std::span<char> buffer) = 0;
  // Called from another thread: produce() must stop waiting, now and later.
  virtual void interrupt() = 0;
  // At the end: why it came too early, if it did.
  virtual std::optional<std::string> damage() const { return std::nullopt; }
  // How much of the stored file was used up.
  virtual uint64_t stored_offset() const = 0;
};

// Runs the producer on a thread of its own, a bounded distance ahead of the readers.
std::shared_ptr<Source> stream_source(std::unique_ptr<Producer> producer);

}  // namespace shiftwork
