#include "engine/output/ordered_output.h"

namespace shiftwork {
namespace {

constexpr size_t kMostWaitingBytes = 8 << 20, kLargestSpare = 8 << 20;

}  // namespace

void OrderedOutput::submit(ByteBuffer& bytes, Job job) {
  if (bytes.empty() && !job) return;
  Lock lock(mutex_);
  Piece& piece = pieces_.emplace_back();
  piece.ready = !job;
  piece.job = std::move(job);
  if (!piece.ready) unstarted_.push_back(&piece);
  if (piece.ready) ready_bytes_ += bytes.size();
  if (bytes.empty()) return;
  piece.bytes.swap(bytes);
  bytes = take_spare();
}

void OrderedOutput::work() {
  Lock lock(mutex_);
  try {
    while (!failure_) {
      if (write_next(lock)) continue;
      bool first_is_unstarted = !unstarted_.empty() && unstarted_.front() == &pieces_.front();
      if (ready_bytes_ > kMostWaitingBytes && !first_is_unstarted) {
        progress_.wait(lock);
      } else if (!run_next_job(lock)) {
        return;
      }
    }
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    failure_ = std::current_exception();
    progress_.notify_all();
  }
  std::rethrow_exception(failure_);
}

bool OrderedOutput::write_next(Lock& lock) {
  if (pieces_.empty() || !pieces_.front().ready || (writers_ > 0 && !file_.positional())) return false;
  ByteBuffer bytes = std::move(pieces_.front().bytes);
  pieces_.pop_front();
  uint64_t offset = std::exchange(offset_, offset_ + bytes.size());
  ready_bytes_ -= bytes.size();
  ++writers_;
  lock.unlock();
  progress_.notify_all();
  if (file_.positional()) {
    file_.write_at(offset, bytes.view());
  } else {
    file_.write(bytes.view());
  }
  lock.lock();
  --writers_;
  keep_spare(bytes);
  return true;
}

bool OrderedOutput::run_next_job(Lock& lock) {
  if (unstarted_.empty()) return false;
  Piece& piece = *unstarted_.front();
  unstarted_.pop_front();
  ByteBuffer made = take_spare();
  lock.unlock();
  piece.job(piece.bytes.view(), made);
  piece.job = nullptr;
  lock.lock();
  piece.bytes.swap(made);
  piece.ready = true;
  ready_bytes_ += piece.bytes.size();
  keep_spare(made);
  return true;
}

ByteBuffer OrderedOutput::take_spare() {
  if (spares_.empty()) return {};
  ByteBuffer spare = std::move(spares_.back());
  spares_.pop_back();
  return spare;
}

void OrderedOutput::keep_spare(ByteBuffer& buffer) {
  buffer.clear();
  if (buffer.capacity() > 0 && buffer.capacity() <= kLargestSpare) spares_.push_back(std::move(buffer));
}

}  // namespace shiftwork
