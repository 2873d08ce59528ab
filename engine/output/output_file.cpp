#include "engine/output/output_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#include <sys/xattr.h>
#endif

#include <array>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <optional>
#include <system_error>
#include <utility>

#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// The temporary names in use, where a signal handler can read them.
std::array<std::atomic<const char*>, 64> temporary_names;

void replace_temporary_name(const char* old_name, const char* new_name) {
  for (auto& slot : temporary_names) {
    const char* expected = old_name;
    if (slot.compare_exchange_strong(expected, new_name)) return;
  }
}

// With its last slash, or empty.
std::string folder_prefix(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

std::string fresh_name_beside(const std::string& path) {
  static std::atomic<unsigned> count;
  return folder_prefix(path) + ".shiftwork-" + std::to_string(getpid()) + "-" + std::to_string(count++);
}

std::string descriptor_link(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

// Opening these anew would lose the position and the append mode that the shell gave them.
std::optional<int> named_descriptor(std::string_view path) {
  if (path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  for (std::string_view folder : {"/dev/fd/", "/proc/self/fd/"}) {
    int descriptor = 0;
    const char* end = path.data() + path.size();
    if (path.size() > folder.size() && path.starts_with(folder) &&
        std::from_chars(path.data() + folder.size(), end, descriptor).ptr == end) {
      return descriptor;
    }
  }
  return std::nullopt;
}

// The last link may dangle. A loop is left for stat() to report.
std::string follow_links(std::string path) {
  constexpr int kMostLinks = 40;
  for (int i = 0; i < kMostLinks && !named_descriptor(path); ++i) {
    std::string target(PATH_MAX, '\0');
    ssize_t size = readlink(path.c_str(), target.data(), target.size());
    if (size <= 0) break;
    target.resize(size);
    path = target[0] == '/' ? target : folder_prefix(path).append(target);
  }
  return path;
}

// Where ext4 has put off allocating a file's blocks, a rename over another file waits for them, which can take as
// long as all the writing. A failure here is left for the write to report.
void allocate_early([[maybe_unused]] int descriptor, [[maybe_unused]] uint64_t offset, [[maybe_unused]] size_t size) {
#ifdef __linux__
  constexpr size_t kSmallest = 32 << 10;
  struct statfs system {};
  if (size >= kSmallest && fstatfs(descriptor, &system) == 0 && system.f_type == EXT4_SUPER_MAGIC) {
    fallocate(descriptor, 0, static_cast<off_t>(offset), static_cast<off_t>(size));
  }
#endif
}

// Where a file has an access list, its group bits are only that list's mask, so they alone could grant more. A list
// that the new file inherited from its folder could too.
bool copy_access_list([[maybe_unused]] const std::string& from, [[maybe_unused]] int descriptor) {
#ifdef __linux__
  constexpr const char* kName = "system.posix_acl_access";
  std::string list(XATTR_SIZE_MAX, '\0');
  ssize_t size = getxattr(from.c_str(), kName, list.data(), list.size());
  if (size > 0) return fsetxattr(descriptor, kName, list.data(), size, 0) == 0;
  auto has_none = [] { return errno == ENODATA || errno == ENOTSUP; };
  return has_none() && (fremovexattr(descriptor, kName) == 0 || has_none());
#else
  return true;
#endif
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::string target = path_ == "-" ? "/dev/stdout" : follow_links(path_);
  struct stat existing {};
  bool exists = stat(target.c_str(), &existing) == 0;
  if (auto descriptor = named_descriptor(target)) {
    descriptor_ = fcntl(*descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  } else if (exists && !S_ISREG(existing.st_mode)) {
    descriptor_ = open(target.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
  } else if (exists ? access(target.c_str(), W_OK) == 0 : errno == ENOENT && !target.empty()) {
    target_ = std::move(target);
    open_unnamed(exists ? 0600 : 0666);
  }
  if (descriptor_ < 0) fail("write");
  if (exists && positional()) {
    // Only some users may give a file away, and only some file systems have permissions.
    [[maybe_unused]] bool owned = fchown(descriptor_, existing.st_uid, existing.st_gid) == 0 ||
                                  fchown(descriptor_, static_cast<uid_t>(-1), existing.st_gid) == 0;
    fchmod(descriptor_, existing.st_mode & (copy_access_list(target_, descriptor_) ? 0777 : 0700));
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  forget_temporary();
}

void OutputFile::open_unnamed(unsigned mode) {
#ifdef O_TMPFILE
  descriptor_ = open((folder_prefix(target_) + ".").c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
  if (descriptor_ >= 0 && access(descriptor_link(descriptor_).c_str(), F_OK) == 0) return;
  if (descriptor_ >= 0) close(descriptor_);
#endif
  take_temporary_name([&](const char* name) {
    descriptor_ = open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
    return descriptor_ >= 0;
  });
}

void OutputFile::take_temporary_name(const std::function<bool(const char*)>& create) {
  for (;;) {
    temporary_ = fresh_name_beside(target_);
    replace_temporary_name(nullptr, temporary_.c_str());
    if (create(temporary_.c_str())) return;
    forget_temporary();
    if (errno != EEXIST) fail("write");
  }
}

void OutputFile::forget_temporary() {
  replace_temporary_name(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      fail("write");
    }
  }
}

void OutputFile::write_at(uint64_t offset, std::string_view bytes) {
  allocate_early(descriptor_, offset, bytes.size());
  for (size_t done = 0; done < bytes.size();) {
    ssize_t written = pwrite(descriptor_, bytes.data() + done, bytes.size() - done, static_cast<off_t>(offset + done));
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) done += written;
  }
}

void OutputFile::truncate() {
  if (ftruncate(descriptor_, 0) != 0) fail("write");
}

bool OutputFile::is_terminal() const { return isatty(descriptor_) != 0; }

void OutputFile::seal() {
  if (descriptor_ < 0) return;
  if (positional() && temporary_.empty()) {
    std::string self = descriptor_link(descriptor_);
    take_temporary_name(
        [&](const char* name) { return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0; });
  }
  if (close(std::exchange(descriptor_, -1)) == 0 || errno == EINTR) return;
  damaged_ = true;
  fail("write");
}

void OutputFile::finish() {
  if (held_) return;
  seal();
  if (temporary_.empty() || damaged_) return;
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail("replace");
  forget_temporary();
}

void OutputFile::fail(const char* verb) const {
  int cause = errno;
  throw Error(cause == EPIPE ? Error::Kind::kClosedPipe : Error::Kind::kIo,
              std::string("cannot ") + verb + " " + (path_ == "-" ? "standard output" : path_) + ": " +
                  std::generic_category().message(cause));
}

void remove_unfinished_outputs() noexcept {
  for (auto& slot : temporary_names) {
    if (const char* name = slot.load()) unlink(name);
  }
}

}  // namespace shiftwork
