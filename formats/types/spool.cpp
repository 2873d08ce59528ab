#include "formats/types/spool.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <system_error>
#include <vector>

#include "shiftwork/error.h"

namespace shiftwork {
namespace {

class Spool final : public Source {
 public:
  explicit Spool(std::shared_ptr<Source> source) : source_(std::move(source)) {}
  ~Spool() override { give_up(0); }

  size_t read(uint64_t offset, std::span<char> buffer) override {
    for (size_t done = 0;;) {
      if (uint64_t moved = moved_.load(); offset + done < moved) {
        size_t size = std::min<uint64_t>(buffer.size() - done, moved - offset - done);
        read_back(offset + done, buffer.subspan(done, size));
        if ((done += size) == buffer.size()) return done;
      }
      try {
        return done + source_->read(offset + done, buffer.subspan(done));
      } catch (const Released&) {
        if (offset + done >= moved_.load()) throw;  // else they moved to the file meanwhile
      }
    }
  }

  void release(uint64_t offset) override {
    // A short input never reaches the disk.
    constexpr uint64_t kKeptInMemory = 4 << 20, kPiece = 256 << 10;
    if (offset < kKeptInMemory || source_->seekable()) return;
    std::lock_guard lock(moving_);
    std::vector<char> piece(moved_ + kPiece <= offset ? kPiece : 0);
    while (moved_ + kPiece <= offset && source_->read(moved_, piece) == kPiece) {
      if (cause_ == 0) keep(piece);
      moved_ += kPiece;
      source_->release(moved_);
    }
  }

  uint64_t length_up_to(uint64_t limit) override { return source_->length_up_to(limit); }
  bool seekable() const override { return source_->seekable(); }
  std::optional<std::string> damage() const override { return source_->damage(); }
  uint64_t stored_offset(uint64_t offset) const override { return source_->stored_offset(offset); }

 private:
  static std::string folder() {
    const char* named = std::getenv("TMPDIR");
    return named != nullptr && *named != 0 ? named : "/tmp";
  }

  void keep(std::span<const char> bytes) {
    constexpr uint64_t kLeftFree = uint64_t{1} << 30;
    if (descriptor_ < 0) {
      std::string path = folder() + "/.shiftwork-XXXXXX";
      if ((descriptor_ = mkostemp(path.data(), O_CLOEXEC)) < 0) return give_up(errno);
      unlink(path.c_str());
    }
    // The output may be on the same disk, and matters more.
    struct statvfs disk {};
    if (fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks > 0 &&
        disk.f_bavail * disk.f_frsize < std::min(moved_.load(), kLeftFree)) {
      return give_up(ENOSPC);
    }
    while (!bytes.empty()) {
      ssize_t written = write(descriptor_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) return give_up(errno);
      if (written > 0) bytes = bytes.subspan(written);
    }
  }

  void give_up(int cause) {
    std::lock_guard lock(file_);
    cause_ = cause;
    if (descriptor_ >= 0) ::close(descriptor_);
    descriptor_ = -1;
  }

  void read_back(uint64_t offset, std::span<char> buffer) {
    std::lock_guard lock(file_);
    for (int cause = cause_; !buffer.empty();) {
      if (cause != 0) {
        throw Error(Error::Kind::kIo,
                    fmt::format("cannot keep a copy of the pipe in {} to settle the types: {}; set TMPDIR, "
                                "or give them as --types @FILE",
                                folder(), std::generic_category().message(cause)));
      }
      ssize_t size = pread(descriptor_, buffer.data(), buffer.size(), static_cast<off_t>(offset));
      if (size <= 0 && (size == 0 || errno != EINTR)) cause = size == 0 ? EIO : errno;
      if (size <= 0) continue;
      buffer = buffer.subspan(size);
      offset += size;
    }
  }

  std::shared_ptr<Source> source_;
  std::mutex moving_, file_;
  std::atomic<uint64_t> moved_ = 0;  // bytes before this are in the file
  int descriptor_ = -1;
  std::atomic<int> cause_ = 0;  // why the file is lost
};

}  // namespace

std::shared_ptr<Source> spooled(std::shared_ptr<Source> source) { return std::make_shared<Spool>(std::move(source)); }

}  // namespace shiftwork
