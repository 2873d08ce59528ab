#include "engine/input/open_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <system_error>
#include <utility>

#include "engine/input/stream.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

[[noreturn]] void throw_read_error(const std::string& name, int code = errno) {
  throw Error(Error::Kind::kIo, "cannot read " + name + ": " + std::generic_category().message(code));
}

class Descriptor {
 public:
  // Takes the result of the call that opened it.
  Descriptor(int number, const std::string& name) : number_(number) {
    if (number < 0) throw_read_error(name);
  }
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }
  int get() const { return number_; }

 private:
  int number_;
};

class FileSource final : public Source {
 public:
  FileSource(Descriptor file, std::string name, uint64_t start, uint64_t length)
      : file_(std::make_shared<Descriptor>(std::move(file))), name_(std::move(name)), start_(start), length_(length) {}

  size_t read(uint64_t offset, std::span<char> buffer) override {
    std::shared_ptr<const Descriptor> file = held_file();
    size_t filled = 0;
    while (file && filled < buffer.size()) {
      ssize_t size = pread(file->get(), buffer.data() + filled, buffer.size() - filled, start_ + offset + filled);
      if (size == 0) break;
      if (size > 0) filled += size;
      if (size < 0 && errno != EINTR) throw_read_error(name_);
    }
    return filled;
  }
  uint64_t length_up_to(uint64_t limit) override { return std::min(limit, length_); }
  bool seekable() const override { return true; }

  void close() override {
    std::lock_guard lock(mutex_);
    file_.reset();
  }

 private:
  std::shared_ptr<const Descriptor> held_file() {
    std::lock_guard lock(mutex_);
    return file_;
  }

  std::mutex mutex_;
  std::shared_ptr<const Descriptor> file_;  // a read that is under way keeps it open
  std::string name_;
  uint64_t start_, length_;  // standard input may have been read in part already
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}

  size_t read(uint64_t offset, std::span<char> buffer) override {
    return offset < bytes_.size() ? bytes_.copy(buffer.data(), buffer.size(), offset) : 0;
  }
  uint64_t length_up_to(uint64_t limit) override { return std::min<uint64_t>(limit, bytes_.size()); }
  bool seekable() const override { return true; }

 private:
  std::string bytes_;
};

// A file that was read whole when it was opened, which spares a folder of small ones most of its system calls.
class SmallFileSource final : public Source {
 public:
  explicit SmallFileSource(std::string bytes) : length_(bytes.size()), bytes_(std::move(bytes)) {}

  size_t read(uint64_t offset, std::span<char> buffer) override {
    std::lock_guard lock(mutex_);
    return offset < bytes_.size() ? bytes_.copy(buffer.data(), buffer.size(), offset) : 0;
  }
  uint64_t length_up_to(uint64_t limit) override { return std::min(limit, length_); }
  bool seekable() const override { return true; }

  void close() override {
    std::lock_guard lock(mutex_);
    std::string().swap(bytes_);
  }

 private:
  std::mutex mutex_;
  uint64_t length_;
  std::string bytes_;
};

class PipeProducer final : public Producer {
 public:
  PipeProducer(Descriptor pipe, std::string name)
      : pipe_(std::move(pipe)), name_(std::move(name)), interruption_(eventfd(0, EFD_CLOEXEC), name_) {
    // A larger pipe means fewer switches between writer and reader. Where it is refused, only speed is lost.
    fcntl(pipe_.get(), F_SETPIPE_SZ, 1 << 20);
  }

  size_t produce(std::span<char> buffer) override {
    while (true) {
      pollfd watched[] = {{pipe_.get(), POLLIN, 0}, {interruption_.get(), POLLIN, 0}};
      if (poll(watched, 2, -1) < 0 && errno != EINTR) throw_read_error(name_);
      if (watched[1].revents != 0) return 0;
      if (watched[0].revents == 0) continue;
      ssize_t size = ::read(pipe_.get(), buffer.data(), buffer.size());
      if (size >= 0) {
        total_ += size;
        return size;
      }
      if (errno != EINTR && errno != EAGAIN) throw_read_error(name_);
    }
  }
  void interrupt() override { eventfd_write(interruption_.get(), 1); }
  uint64_t stored_offset() const override { return total_; }

 private:
  Descriptor pipe_;
  std::string name_;
  Descriptor interruption_;
  uint64_t total_ = 0;
};

// Files under /proc claim to be empty and those under /sys to be a page long. Only reading shows what they hold.
bool has_its_size(const Descriptor& file, const struct stat& status) {
  char last = 0;
  return status.st_size > 0 && pread(file.get(), &last, 1, status.st_size - 1) == 1;
}

std::shared_ptr<Source> source_of(Descriptor file, const std::string& name, bool is_at_start) {
  constexpr off_t kLargestSmallFile = 64 << 10;
  struct stat status {};
  if (fstat(file.get(), &status) != 0) throw_read_error(name);
  if (S_ISDIR(status.st_mode)) throw_read_error(name, EISDIR);
  if (is_at_start && S_ISREG(status.st_mode) && status.st_size > 0 && status.st_size <= kLargestSmallFile) {
    std::string bytes(status.st_size + 1, '\0');
    if (pread(file.get(), bytes.data(), bytes.size(), 0) == status.st_size) {
      bytes.pop_back();
      return std::make_shared<SmallFileSource>(std::move(bytes));
    }
  }
  if (!S_ISREG(status.st_mode) || !has_its_size(file, status)) {
    return stream_source(std::make_unique<PipeProducer>(std::move(file), name));
  }
  off_t start = std::clamp<off_t>(lseek(file.get(), 0, SEEK_CUR), 0, status.st_size);
  return std::make_shared<FileSource>(std::move(file), name, start, status.st_size - start);
}

}  // namespace

std::string input_name(const std::string& path) { return path == "-" ? "<stdin>" : path; }

std::shared_ptr<Source> open_source(const std::string& path) {
  if (path == "-") return descriptor_source(STDIN_FILENO, input_name(path));
  return source_of({open(path.c_str(), O_RDONLY | O_CLOEXEC), path}, path, /*is_at_start=*/true);
}

std::shared_ptr<Source> descriptor_source(int descriptor, const std::string& name) {
  return source_of({fcntl(descriptor, F_DUPFD_CLOEXEC, 0), name}, name, /*is_at_start=*/false);
}

std::shared_ptr<Source> memory_source(std::string bytes) { return std::make_shared<MemorySource>(std::move(bytes)); }

std::string read_bytes(Source& source, uint64_t offset, uint64_t size) {
  uint64_t end = source.length_up_to(offset + std::min(size, UINT64_MAX - offset));
  std::string bytes(end - std::min(offset, end), '\0');
  bytes.resize(source.read(offset, bytes));
  return bytes;
}

}  // namespace shiftwork
