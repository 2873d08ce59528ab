// Pieces of output, finished by several workers at once and written in the order in which they were submitted.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/output/output_file.h"

namespace shiftwork {

// The mutex guards the queue only: it is never held while a piece is made or written.
class OrderedOutput {
 public:
  // Makes a piece's bytes from those that were submitted with it.
  using Job = std::function<void(std::string_view submitted, ByteBuffer& out)>;

  explicit OrderedOutput(OutputFile& file) : file_(file) {}

  // Takes the bytes and leaves an empty buffer. One thread at a time.
  void submit(ByteBuffer& bytes, Job job = {});
  // Runs jobs and writes pieces until none is left to start. While others' work piles up it sleeps, which bounds
  // memory behind a slow reader. Called alone, it leaves nothing undone. After a failure every call throws.
  void work();

 private:
  struct Piece {
    ByteBuffer bytes;
    Job job;
    bool ready = false;
  };
  using Lock = std::unique_lock<std::mutex>;

  bool write_next(Lock& lock);
  bool run_next_job(Lock& lock);
  ByteBuffer take_spare();
  void keep_spare(ByteBuffer& buffer);

  OutputFile& file_;
  std::mutex mutex_;
  std::condition_variable progress_;
  std::deque<Piece> pieces_;      // not yet being written
  std::deque<Piece*> unstarted_;  // those whose job nobody has taken
  std::vector<ByteBuffer> spares_;
  uint64_t offset_ = 0;
  size_t ready_bytes_ = 0;  // in `pieces_`
  unsigned writers_ = 0;
  std::exception_ptr failure_;
};

}  // namespace shiftwork
