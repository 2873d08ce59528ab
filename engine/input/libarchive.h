// libarchive, loaded on first use: linking it and the libraries that it needs would slow every start.
#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <exception>
#include <functional>
#include <span>
#include <string>

namespace shiftwork {

struct Libarchive {
  void* library;

  void* find(const char* name) const;

#define SHIFTWORK_IMPORT(name) \
  decltype(&::archive_##name) name { reinterpret_cast<decltype(&::archive_##name)>(find("archive_" #name)) }  // NOLINT
  SHIFTWORK_IMPORT(read_new);
  SHIFTWORK_IMPORT(read_free);
  SHIFTWORK_IMPORT(read_support_filter_bzip2);
  SHIFTWORK_IMPORT(read_support_filter_xz);
  SHIFTWORK_IMPORT(read_support_filter_lz4);
  SHIFTWORK_IMPORT(read_support_format_raw);
  SHIFTWORK_IMPORT(read_support_format_empty);
  SHIFTWORK_IMPORT(read_support_format_tar);
  SHIFTWORK_IMPORT(read_support_format_zip_seekable);
  SHIFTWORK_IMPORT(read_support_format_zip_streamable);
  SHIFTWORK_IMPORT(read_set_options);
  SHIFTWORK_IMPORT(read_set_seek_callback);
  SHIFTWORK_IMPORT(read_open2);
  SHIFTWORK_IMPORT(read_next_header);
  SHIFTWORK_IMPORT(read_data);
  SHIFTWORK_IMPORT(filter_bytes);
  SHIFTWORK_IMPORT(filter_count);
  SHIFTWORK_IMPORT(error_string);
  SHIFTWORK_IMPORT(entry_pathname);
  SHIFTWORK_IMPORT(entry_hardlink);
  SHIFTWORK_IMPORT(entry_filetype);
  SHIFTWORK_IMPORT(entry_size);
#undef SHIFTWORK_IMPORT
};

// Throws Error where the library is not installed.
const Libarchive& libarchive();

// A reading handle. What its callbacks throw comes out of the call that ran them.
class ArchiveHandle {
 public:
  struct Callbacks {
    std::function<std::span<const char>()> read;              // empty at the end; valid until the next call
    std::function<uint64_t(uint64_t size)> skip;              // optional; returns how far it went
    std::function<int64_t(int64_t offset, int whence)> seek;  // optional
  };

  ArchiveHandle();
  ~ArchiveHandle();
  ArchiveHandle(const ArchiveHandle&) = delete;
  ArchiveHandle& operator=(const ArchiveHandle&) = delete;

  archive* get() const { return handle_; }
  // These return what libarchive does.
  int open(Callbacks callbacks);
  int next_header(archive_entry*& entry);
  int64_t read(std::span<char> buffer);
  // The last failure, after a colon, or nothing if the library has no words for it.
  std::string reason() const;

 private:
  template <class Step>
  static int64_t guarded(void* self, Step step) noexcept;
  int64_t checked(int64_t status);

  archive* handle_;
  Callbacks callbacks_;
  std::exception_ptr failure_;
};

}  // namespace shiftwork
