// The job runs on a thread of its own. Its commits put batches into a short queue, and wait while that is full.
#include <cerrno>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "engine/columns/batch_writer.h"
#include "formats/job/arrow_export.h"
#include "formats/job/job_output.h"
#include "shiftwork/arrow.h"

namespace shiftwork {
namespace {

struct StreamCancelled : Error {
  StreamCancelled() : Error(Kind::kIo, "the job was cancelled") {}
};

class BatchQueue final : public BatchWriter {
 public:
  using BatchWriter::BatchWriter;

  void finish() override {}

  // From either side: nothing more is put in.
  void close() {
    std::lock_guard lock(mutex_);
    closed_ = true;
    changed_.notify_all();
  }

  // Null once it is closed and empty.
  std::unique_ptr<ColumnBatch> next(const std::atomic<bool>* cancel) {
    constexpr std::chrono::milliseconds kPatience(50);
    std::unique_lock lock(mutex_);
    do {
      if (cancel != nullptr && cancel->load()) throw StreamCancelled();
    } while (!changed_.wait_for(lock, kPatience, [this] { return closed_ || !batches_.empty(); }));
    if (batches_.empty()) return nullptr;
    std::unique_ptr<ColumnBatch> batch = std::move(batches_.front());
    batches_.pop_front();
    changed_.notify_all();
    return batch;
  }

 private:
  void take(std::unique_ptr<ColumnBatch> batch) override {
    constexpr size_t kMostWaiting = 8;
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return closed_ || batches_.size() < kMostWaiting; });
    if (closed_) throw StreamCancelled();
    if (!batch) return;
    batches_.push_back(std::move(batch));
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::unique_ptr<ColumnBatch>> batches_;
  bool closed_ = false;
};

class JobStream {
 public:
  JobStream(JobOptions options, ArrowStreamHandlers handlers)
      : job_(std::move(options)), handlers_(std::move(handlers)) {}
  ~JobStream() { stop(); }
  JobStream(const JobStream&) = delete;
  JobStream& operator=(const JobStream&) = delete;

  static JobStream& of(ArrowArrayStream* stream) { return *static_cast<JobStream*>(stream->private_data); }

  int get_schema(ArrowSchema* out) {
    return guarded([&] { export_schema(queue().table(), out); });
  }

  int get_next(ArrowArray* out) {
    return guarded([&] {
      BatchQueue& batches = queue();
      if (!std::exchange(started_, true)) thread_ = std::thread([this] { produce(); });
      if (std::unique_ptr<ColumnBatch> batch = ended_ ? nullptr : batches.next(job_.options().cancel)) {
        return export_batch(batches.table(), std::move(batch), out);
      }
      out->release = nullptr;
      if (!std::exchange(ended_, true)) conclude();
    });
  }

  const char* last_error() const { return code_ != 0 ? message_.c_str() : nullptr; }

 private:
  BatchQueue& queue() {
    if (queue_) return *queue_;
    check_selection(job_);
    typing_ = std::make_unique<Typing>(job_.options(), job_.corpus(), job_.run_options());
    WriterOptions options{.select = job_.options().select, .kernel = job_.run_options().kernel};
    options.columns = typing_->settle(Typing::Output::kBatches);
    if (job_.options().cancel != nullptr && job_.options().cancel->load()) throw StreamCancelled();
    return *(queue_ = std::make_unique<BatchQueue>(options));
  }

  void produce() {
    try {
      stats_ = job_.parse(*queue_);
    } catch (...) {
      failure_ = std::current_exception();
    }
    queue_->close();
  }

  void conclude() {
    stop();
    if (failure_) std::rethrow_exception(failure_);
    if (stats_.cancelled) throw StreamCancelled();
    if (stats_.too_many_rejects) {
      throw Error(Error::Kind::kLimit,
                  "stopped at reject " + std::to_string(stats_.rejected) + ", one more than max_rejects allows");
    }
    typing_->warn_of_doubts(stats_);
    warn_of_set_aside(job_, *queue_);
    JobStats published = job_.publish(stats_);
    if (const std::optional<std::string>& path = job_.options().stats_json) {
      OutputFile file(*path);
      file.write(published.json() + '\n');
      file.finish();
    }
    if (handlers_.on_end) handlers_.on_end(published);
  }

  void stop() {
    if (queue_) queue_->close();
    if (thread_.joinable()) thread_.join();
  }

  // A stream that has failed stays so.
  template <class Action>
  int guarded(Action action) {
    if (code_ != 0) return code_;
    try {
      action();
    } catch (...) {
      if (queue_) queue_->close();
      describe_failure();
      if (handlers_.on_failure) handlers_.on_failure(std::current_exception());
    }
    return code_;
  }

  void describe_failure() {
    try {
      throw;
    } catch (const StreamCancelled& error) {
      fail(ECANCELED, error.what());
    } catch (const Error& error) {
      fail(error.kind() == Error::Kind::kIo || error.kind() == Error::Kind::kDamaged ? EIO : EINVAL, error.what());
    } catch (const std::bad_alloc&) {
      fail(ENOMEM, "out of memory");
    } catch (const std::exception& error) {
      fail(EIO, error.what());
    } catch (...) {
      fail(EIO, "a handler of the job failed");
    }
  }
  void fail(int code, const char* message) {
    code_ = code;
    message_ = message;
  }

  Job::State job_;
  ArrowStreamHandlers handlers_;
  std::unique_ptr<Typing> typing_;
  std::unique_ptr<BatchQueue> queue_;
  bool started_ = false, ended_ = false;
  int code_ = 0;
  std::string message_;

  // The thread's results, which are read once it is joined.
  Stats stats_;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace

void export_arrow_stream(JobOptions options, ArrowArrayStream* out, ArrowStreamHandlers handlers) {
  if (options.output || options.to || options.on_batch) {
    throw Error(Error::Kind::kUsage, "an Arrow stream takes the place of output, to and on_batch");
  }
  *out = {[](ArrowArrayStream* stream, ArrowSchema* schema) { return JobStream::of(stream).get_schema(schema); },
          [](ArrowArrayStream* stream, ArrowArray* batch) { return JobStream::of(stream).get_next(batch); },
          [](ArrowArrayStream* stream) { return JobStream::of(stream).last_error(); },
          [](ArrowArrayStream* stream) {
            delete &JobStream::of(stream);
            stream->release = nullptr;
          },
          new JobStream(std::move(options), std::move(handlers))};
}

}  // namespace shiftwork
