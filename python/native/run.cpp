#include "python/native/run.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <unistd.h>

#include <system_error>
#include <thread>

namespace shiftwork::python {
namespace {

// The library stays ahead by itself. These only hide the time that Python takes to wake.
constexpr size_t kQueuedBatches = 4;
constexpr size_t kMostRejectBytes = 64 << 20;
constexpr int kCancelCheckMilliseconds = 50;

[[noreturn]] void throw_system_error(const std::string& what) {
  throw Error(Error::Kind::kIo, what + ": " + std::generic_category().message(errno));
}

// A thread's own copy, since it may outlive the one that Python has.
class Descriptor {
 public:
  explicit Descriptor(int original) : number_(fcntl(original, F_DUPFD_CLOEXEC, 0)) {
    if (number_ < 0) throw_system_error("cannot start reading");
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number_); }

  int number() const { return number_; }

 private:
  int number_;
};

}  // namespace

void Run::add_socket(const std::string& name, int socket) {
  auto read = [this, name, own = std::make_shared<Descriptor>(socket), asked = false](std::span<char> into) mutable {
    if (!std::exchange(asked, true)) send(own->number(), "?", 1, MSG_NOSIGNAL);
    for (;;) {
      ssize_t got = recv(own->number(), into.data(), into.size(), MSG_DONTWAIT);
      if (got < 0 && errno != EAGAIN && errno != EINTR) throw_system_error("cannot read " + name);
      // A sender that fails cancels before it closes, so a failure is never taken for the end.
      if (cancelled_) throw Error(Error::Kind::kIo, "reading " + name + " was cancelled");
      if (got >= 0) return static_cast<size_t>(got);
      pollfd readable{own->number(), POLLIN};
      poll(&readable, 1, kCancelCheckMilliseconds);
    }
  };
  options.inputs.push_back({name, std::nullopt, read});
}

void Run::watch() {
  if (options.threads == 0) options.threads = usable_threads();
  options.cancel = &cancelled_;
  options.on_reject = [this](std::string_view file, const RejectedRecord& reject) { keep(file, reject); };
  options.on_progress = [this](const JobProgress& progress) {
    std::lock_guard lock(mutex_);
    news_.progress = progress;
  };
  options.on_warning = [this](const std::string& message) {
    std::lock_guard lock(mutex_);
    news_.warnings.push_back(message);
  };
  options.on_note = [this](const std::string& message) {
    std::lock_guard lock(mutex_);
    news_.notes.push_back(message);
  };
}

void Run::keep(std::string_view file, const RejectedRecord& reject) {
  std::lock_guard lock(mutex_);
  ++news_.rejected;
  if (kept_bytes_ > kMostRejectBytes) return;
  kept_bytes_ += sizeof(KeptReject) + reject.message.size() + reject.text.size();
  RejectedRecord numbers = reject;
  numbers.message = numbers.text = {};
  numbers.expected = {};
  news_.rejects.push_back({std::string(file),
                           std::string(reject.message),
                           std::string(reject.text),
                           {reject.expected.begin(), reject.expected.end()},
                           numbers});
}

void Run::start(Step step, int bell) {
  auto own_bell = std::make_shared<Descriptor>(bell);
  if (busy_.exchange(true)) throw Error(Error::Kind::kUsage, "the records are being read already");
  std::thread([self = shared_from_this(), step, own_bell] {
    try {
      self->take_step(step, own_bell->number());
    } catch (...) {
      self->failure_ = std::current_exception();
    }
    if (self->failure_ || step == Step::kRead) self->stream_.reset();
    std::lock_guard lock(self->mutex_);
    self->busy_ = false;
    self->changed_.notify_all();
    eventfd_write(own_bell->number(), 1);
  }).detach();
}

void Run::take_step(Step step, int bell) {
  switch (step) {
    case Step::kOpen:
      watch();
      export_arrow_stream(std::move(options), &stream_.value,
                          {.on_end = [this](const JobStats& stats) { stats_ = stats; },
                           .on_failure = [this](const std::exception_ptr& failure) { failure_ = failure; }});
      break;
    case Step::kDescribe:
      schema_ = std::make_shared<Owned<ArrowSchema>>();
      check(stream_.value.get_schema(&stream_.value, &schema_->value));
      break;
    case Step::kRead: read_batches(bell); break;
    case Step::kConvert:
      watch();
      stats_ = Job(std::move(options)).run();
      break;
  }
}

void Run::check(int status) {
  if (status == 0) return;
  if (failure_) std::rethrow_exception(failure_);
  throw Error(Error::Kind::kIo, "cannot read the records: " + std::generic_category().message(status));
}

void Run::read_batches(int bell) {
  for (;;) {
    Owned<ArrowArray> batch;
    check(stream_.value.get_next(&stream_.value, &batch.value));
    if (batch.value.release == nullptr) return;
    std::unique_lock lock(mutex_);
    if (cancelled_) check(ECANCELED);
    batches_.push_back(std::move(batch));
    changed_.notify_all();
    eventfd_write(bell, 1);
    changed_.wait(lock, [this] { return batches_.size() < kQueuedBatches; });
  }
}

void Run::cancel() {
  std::lock_guard lock(mutex_);
  cancelled_ = true;
  batches_.clear();
  changed_.notify_all();
}

Run::News Run::take_news() {
  std::lock_guard lock(mutex_);
  return std::exchange(news_, {.progress = news_.progress, .rejected = news_.rejected});
}

std::optional<Owned<ArrowArray>> Run::take_batch(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [this] { return !batches_.empty() || !busy_; });
  if (batches_.empty()) return std::nullopt;
  Owned<ArrowArray> batch = std::move(batches_.front());
  batches_.pop_front();
  changed_.notify_all();
  return batch;
}

}  // namespace shiftwork::python
