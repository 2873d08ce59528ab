#include "engine/input/stream.h"

#include <algorithm>
#include <array>
#include <condition_variable>
#include <cstring>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace shiftwork {
namespace {

class StreamSource final : public Source {
 public:
  explicit StreamSource(std::unique_ptr<Producer> producer)
      : producer_(std::move(producer)), thread_([this] { produce_all(); }) {}

  ~StreamSource() override { shut_down(); }

  size_t read(uint64_t offset, std::span<char> buffer) override {
    std::unique_lock lock(mutex_);
    uint64_t end = wait_for(lock, offset + buffer.size());
    if (offset >= end) return 0;
    for (uint64_t at = offset; at < end;) {
      if (closed_) return at - offset;
      if (at < window_start_) throw Released{};
      std::shared_ptr<const Chunk> chunk = window_[(at - window_start_) / kChunkSize];
      size_t size = std::min(end - at, kChunkSize - at % kChunkSize);
      lock.unlock();
      std::memcpy(buffer.data() + (at - offset), chunk->bytes.data() + at % kChunkSize, size);
      lock.lock();
      at += size;
    }
    return end - offset;
  }

  uint64_t length_up_to(uint64_t limit) override {
    std::unique_lock lock(mutex_);
    return wait_for(lock, limit);
  }

  bool seekable() const override { return false; }

  void release(uint64_t offset) override {
    std::lock_guard lock(mutex_);
    released_ = std::max(released_, offset);
    drop_released();
  }

  void close() override { shut_down(); }

  std::optional<std::string> damage() const override {
    std::lock_guard lock(mutex_);
    return damage_;
  }

  uint64_t stored_offset(uint64_t offset) const override {
    std::lock_guard lock(mutex_);
    if (offset >= produced_) return stored_;
    return static_cast<uint64_t>(static_cast<double>(stored_) * offset / produced_);
  }

 private:
  static constexpr uint64_t kChunkSize = 256 << 10, kReadAhead = 8 * kChunkSize;

  struct Chunk {
    std::array<char, kChunkSize> bytes;
  };

  // Returns the smaller of `limit` and the stream's length.
  uint64_t wait_for(std::unique_lock<std::mutex>& lock, uint64_t limit) {
    if (limit > wanted_) {
      wanted_ = limit;
      asked_.notify_one();
    }
    while (produced_ < limit && !ended_ && !closed_) {
      wake_at_ = std::min(wake_at_, limit);
      arrived_.wait(lock);
    }
    if (produced_ < limit && failure_) std::rethrow_exception(failure_);
    return std::min(limit, produced_);
  }

  // Gives back the thread, the descriptors and the memory, for a run may hold thousands of closed inputs.
  void shut_down() {
    std::call_once(shutting_down_, [this] {
      std::unique_lock lock(mutex_);
      closed_ = true;
      lock.unlock();
      arrived_.notify_all();
      asked_.notify_all();
      producer_->interrupt();
      thread_.join();
      producer_.reset();
      lock.lock();
      window_.clear();
    });
  }

  void drop_released() {
    while (!closed_ && window_start_ + kChunkSize <= std::min(released_, produced_)) {
      window_.pop_front();
      window_start_ += kChunkSize;
    }
  }

  void produce_all() {
    std::exception_ptr failure;
    std::optional<std::string> damage;
    try {
      while (produce_some()) continue;
      damage = producer_->damage();
    } catch (...) {
      failure = std::current_exception();
    }
    std::lock_guard lock(mutex_);
    if (!closed_) {
      failure_ = failure;
      damage_ = std::move(damage);
    }
    ended_ = true;
    arrived_.notify_all();
  }

  bool produce_some() {
    std::unique_lock lock(mutex_);
    asked_.wait(lock, [this] { return closed_ || produced_ < kReadAhead || produced_ - kReadAhead < wanted_; });
    if (closed_) return false;
    if (produced_ % kChunkSize == 0) window_.push_back(std::make_shared_for_overwrite<Chunk>());
    std::span<char> room = std::span(window_.back()->bytes).subspan(produced_ % kChunkSize);
    lock.unlock();
    size_t size = producer_->produce(room);
    uint64_t stored = producer_->stored_offset();
    lock.lock();
    if (closed_) return false;
    produced_ += size;
    stored_ = stored;
    drop_released();
    if (produced_ >= wake_at_) {
      wake_at_ = UINT64_MAX;
      arrived_.notify_all();
    }
    return size > 0;
  }

  std::unique_ptr<Producer> producer_;
  mutable std::mutex mutex_;  // never held while bytes are made or copied
  std::condition_variable arrived_, asked_;
  std::deque<std::shared_ptr<Chunk>> window_;
  uint64_t window_start_ = 0, produced_ = 0, stored_ = 0, released_ = 0;
  uint64_t wanted_ = 0;            // the furthest that a reader has asked for
  uint64_t wake_at_ = UINT64_MAX;  // the nearest that a reader waits for
  bool ended_ = false, closed_ = false;
  std::once_flag shutting_down_;
  std::exception_ptr failure_;
  std::optional<std::string> damage_;
  std::thread thread_;  // last, as it uses all the rest
};

}  // namespace

std::shared_ptr<Source> stream_source(std::unique_ptr<Producer> producer) {
  return std::make_shared<StreamSource>(std::move(producer));
}

}  // namespace shiftwork
