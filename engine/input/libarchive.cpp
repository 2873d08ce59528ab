#include "engine/input/libarchive.h"

#include <dlfcn.h>

#include <clocale>
#include <new>
#include <utility>

#include "shiftwork/error.h"

namespace shiftwork {
namespace {

[[noreturn]] void throw_no_libarchive(const std::string& lack) {
  throw Error(Error::Kind::kIo,
              "reading bzip2, xz, lz4, zip or tar needs libarchive (on Debian, the package libarchive13), but " + lack);
}

Libarchive load_libarchive() {
  void* library = dlopen("libarchive.so.13", RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) throw_no_libarchive("libarchive.so.13 cannot be loaded");
  return {library};
}

// libarchive converts members' names to the thread's locale, and drops those that it cannot.
class Utf8Names {
 public:
  Utf8Names() : before_(uselocale(utf8())) {}
  ~Utf8Names() { uselocale(before_); }
  Utf8Names(const Utf8Names&) = delete;
  Utf8Names& operator=(const Utf8Names&) = delete;

 private:
  static locale_t utf8() {
    static locale_t locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
  }
  locale_t before_;
};

}  // namespace

void* Libarchive::find(const char* name) const {
  void* function = dlsym(library, name);
  if (function == nullptr) throw_no_libarchive(std::string("the one installed lacks ") + name);
  return function;
}

const Libarchive& libarchive() {
  static const Libarchive loaded = load_libarchive();
  return loaded;
}

ArchiveHandle::ArchiveHandle() : handle_(libarchive().read_new()) {
  if (handle_ == nullptr) throw std::bad_alloc();
}

ArchiveHandle::~ArchiveHandle() { libarchive().read_free(handle_); }

template <class Step>
int64_t ArchiveHandle::guarded(void* self, Step step) noexcept {
  auto& handle = *static_cast<ArchiveHandle*>(self);
  try {
    return static_cast<int64_t>(step(handle.callbacks_));
  } catch (...) {
    handle.failure_ = std::current_exception();
    return ARCHIVE_FATAL;
  }
}

int64_t ArchiveHandle::checked(int64_t status) {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return status;
}

int ArchiveHandle::open(Callbacks callbacks) {
  callbacks_ = std::move(callbacks);
  auto read = [](archive*, void* self, const void** data) -> la_ssize_t {
    return guarded(self, [&](Callbacks& own) {
      std::span<const char> bytes = own.read();
      *data = bytes.data();
      return bytes.size();
    });
  };
  auto skip = [](archive*, void* self, la_int64_t size) -> la_int64_t {
    return guarded(self, [&](Callbacks& own) { return own.skip ? own.skip(size) : 0; });
  };
  auto seek = [](archive*, void* self, la_int64_t offset, int whence) -> la_int64_t {
    return guarded(self, [&](Callbacks& own) { return own.seek(offset, whence); });
  };
  if (callbacks_.seek) libarchive().read_set_seek_callback(handle_, seek);
  return static_cast<int>(checked(libarchive().read_open2(handle_, this, nullptr, read, skip, nullptr)));
}

int ArchiveHandle::next_header(archive_entry*& entry) {
  Utf8Names names;
  return static_cast<int>(checked(libarchive().read_next_header(handle_, &entry)));
}

int64_t ArchiveHandle::read(std::span<char> buffer) {
  return checked(libarchive().read_data(handle_, buffer.data(), buffer.size()));
}

std::string ArchiveHandle::reason() const {
  const char* words = libarchive().error_string(handle_);
  std::string text = words == nullptr ? "" : words;
  text.erase(text.find_last_not_of(" \n") + 1);
  return text.empty() ? text : ": " + text;
}

}  // namespace shiftwork
