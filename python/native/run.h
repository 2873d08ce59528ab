// One pass over a job's inputs, in the background. Nothing here touches Python or waits for it: each step runs on a
// thread of its own and rings an eventfd, on which Python waits without the GIL and with its signals working.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "shiftwork/arrow.h"

namespace shiftwork::python {

// Owns one of the structs of Arrow's C interface.
template <class Struct>
struct Owned {
  Owned() = default;
  Owned(Owned&& other) noexcept : value(std::exchange(other.value, {})) {}
  ~Owned() { reset(); }

  void reset() {
    if (value.release != nullptr) value.release(&value);
  }

  Struct value{};
};

struct KeptReject {
  std::string file, message, text;
  std::vector<std::string> expected;
  RejectedRecord numbers;  // its views are empty
};

class Run : public std::enable_shared_from_this<Run> {
 public:
  // Either kConvert alone, or the others in this order.
  enum class Step : uint8_t { kOpen, kDescribe, kRead, kConvert };

  // What has happened since it was last asked for.
  struct News {
    std::vector<std::string> warnings, notes;
    std::vector<KeptReject> rejects;
    JobProgress progress;
    uint64_t rejected = 0;
  };

  // May be changed until the first step.
  JobOptions options;
  // Adds an input that is read from a socket. One byte sent there asks for the data.
  void add_socket(const std::string& name, int socket);

  // The eventfd `bell` is rung for each batch, and when the step is over.
  void start(Step step, int bell);
  bool busy() const { return busy_; }
  void cancel();

  News take_news();
  // Waits for one at most that long, and not at all once the step is over.
  std::optional<Owned<ArrowArray>> take_batch(std::chrono::milliseconds patience);

  // Only while it is not busy.
  std::exception_ptr failure() const { return failure_; }
  const std::optional<JobStats>& stats() const { return stats_; }
  std::shared_ptr<const Owned<ArrowSchema>> schema() const { return schema_; }

 private:
  void watch();
  void keep(std::string_view file, const RejectedRecord& reject);
  void take_step(Step step, int bell);
  void read_batches(int bell);
  void check(int status);

  std::atomic<bool> busy_ = false, cancelled_ = false;
  std::exception_ptr failure_;
  std::optional<JobStats> stats_;
  std::shared_ptr<Owned<ArrowSchema>> schema_;

  std::mutex mutex_;  // for the next three
  News news_;
  size_t kept_bytes_ = 0;
  std::deque<Owned<ArrowArray>> batches_;
  std::condition_variable changed_;

  Owned<ArrowArrayStream> stream_;  // last, since its threads use the rest
};

}  // namespace shiftwork::python
