// An archive can be read only from front to back, but a run opens its inputs by number, and samples the first ones
// before it starts. So a member borrows a cursor that has not yet passed it, and hands it back when it is done. Reading
// the members in order takes one pass in all, after the one that lists them.
#include "engine/input/members.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <map>
#include <mutex>

#include "engine/input/decoder.h"
#include "engine/input/libarchive.h"
#include "engine/input/open_source.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

bool is_zip(std::string_view head) { return head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06"); }

bool is_tar(std::string_view head) {
  using namespace std::string_view_literals;
  constexpr size_t kMagicAt = 257;
  head.remove_prefix(std::min(head.size(), kMagicAt));
  return head.starts_with("ustar\0"sv) || head.starts_with("ustar  \0"sv);
}

class ArchiveCursor {
 public:
  ArchiveCursor(const std::string& name, const SourceOpener& open) : source_(decompressed(open(), name)) {
    const Libarchive& library = libarchive();
    ArchiveHandle::Callbacks callbacks{[this] { return next_bytes(); }, [this](uint64_t size) { return skip(size); }};
    zip_ = is_zip(read_bytes(*source_, 0, 4));
    if (!zip_) {
      library.read_support_format_tar(handle_.get());
      library.read_set_options(handle_.get(), "read_concatenated_archives");
    } else if (source_->seekable()) {
      library.read_support_format_zip_seekable(handle_.get());
      callbacks.seek = [this](int64_t offset, int whence) { return seek(offset, whence); };
    } else {
      library.read_support_format_zip_streamable(handle_.get());
    }
    failed_ = handle_.open(std::move(callbacks)) != ARCHIVE_OK;
  }

  // Null at the end, and after a failure.
  archive_entry* next() {
    archive_entry* entry = nullptr;
    int status = failed_ ? ARCHIVE_FATAL : handle_.next_header(entry);
    ++passed_;
    if (status == ARCHIVE_OK || status == ARCHIVE_WARN) return entry;
    failed_ = status != ARCHIVE_EOF;
    return nullptr;
  }

  size_t read(std::span<char> buffer) {
    int64_t size = failed_ ? -1 : handle_.read(buffer);
    failed_ = size < 0;
    return failed_ ? 0 : size;
  }

  size_t passed() const { return passed_; }
  bool zip() const { return zip_; }
  bool failed() const { return failed_; }
  // After next() has found the end or something has failed.
  std::optional<std::string> damage() const {
    if (std::optional<std::string> beneath = source_->damage(); beneath || !failed_) return beneath;
    if (handle_.reason().find("ncrypt") != std::string::npos ||
        handle_.reason().find("assphrase") != std::string::npos) {
      return "the zip archive is encrypted: unpack it first";
    }
    return fmt::format("the {} archive is truncated or damaged{}", zip_ ? "zip" : "tar", handle_.reason());
  }

 private:
  std::span<const char> next_bytes() {
    size_t size = source_->read(offset_, buffer_);
    source_->release(offset_ += size);
    return std::span(buffer_).first(size);
  }

  uint64_t skip(uint64_t size) {
    source_->release(offset_ + size);
    size = std::max(offset_, source_->length_up_to(offset_ + size)) - offset_;
    offset_ += size;
    return size;
  }

  int64_t seek(int64_t offset, int whence) {
    uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? offset_ : source_->length_up_to(UINT64_MAX);
    if (static_cast<int64_t>(base + offset) < 0) return ARCHIVE_FATAL;
    return static_cast<int64_t>(offset_ = base + offset);
  }

  std::shared_ptr<Source> source_;
  std::vector<char> buffer_ = std::vector<char>(64 << 10);
  uint64_t offset_ = 0;
  ArchiveHandle handle_;
  size_t passed_ = 0;  // headers
  bool zip_ = false, failed_ = false;
};

class CursorPool {
 public:
  CursorPool(std::string name, SourceOpener open) : name_(std::move(name)), open_(std::move(open)) {}

  // At the data of the entry with this index.
  std::unique_ptr<ArchiveCursor> borrow(size_t entry) {
    std::unique_ptr<ArchiveCursor> cursor;
    std::unique_lock lock(mutex_);
    if (auto after = idle_.upper_bound(entry); after != idle_.begin())
      cursor = std::move(idle_.extract(--after).mapped());
    // A run may have thousands of archives, so one that is through holds no descriptor and no thread.
    if (entry >= last_entry) idle_.clear();
    is_through_ = entry >= last_entry;
    lock.unlock();
    if (!cursor) cursor = std::make_unique<ArchiveCursor>(name_, open_);
    while (cursor->passed() <= entry) {
      if (cursor->next() != nullptr) continue;
      throw Error(Error::Kind::kDamaged,
                  name_ + ": " + cursor->damage().value_or("the archive changed while it was being read"));
    }
    return cursor;
  }

  void hand_back(std::unique_ptr<ArchiveCursor> cursor) {
    std::lock_guard lock(mutex_);
    size_t passed = cursor->passed();
    if (!is_through_ && !cursor->failed()) idle_.emplace(passed, std::move(cursor));
  }

  size_t last_entry = 0;

 private:
  std::string name_;
  SourceOpener open_;
  std::mutex mutex_;
  std::multimap<size_t, std::unique_ptr<ArchiveCursor>> idle_;  // by the headers passed
  bool is_through_ = false;
};

class MemberProducer final : public Producer {
 public:
  MemberProducer(std::shared_ptr<CursorPool> pool, size_t entry)
      : pool_(std::move(pool)), cursor_(pool_->borrow(entry)) {}
  ~MemberProducer() override {
    if (cursor_) pool_->hand_back(std::move(cursor_));
  }

  size_t produce(std::span<char> buffer) override {
    size_t size = cursor_->read(buffer);
    produced_ += size;
    if (size > 0) return size;
    if (cursor_->failed()) damage_ = cursor_->damage();
    pool_->hand_back(std::move(cursor_));
    return 0;
  }
  // A cursor reads from a file, so it never waits for long.
  void interrupt() override {}
  std::optional<std::string> damage() const override { return damage_; }
  uint64_t stored_offset() const override { return produced_; }

 private:
  std::shared_ptr<CursorPool> pool_;
  std::unique_ptr<ArchiveCursor> cursor_;
  std::optional<std::string> damage_;
  uint64_t produced_ = 0;
};

std::string member_path(std::string_view path) {
  while (path.starts_with("./") || path.starts_with('/')) path.remove_prefix(path.find('/') + 1);
  return std::string(path);
}

// As in a folder. The Mac's archiver puts what it knows about each file beside it.
bool is_hidden_member(const std::string& path) {
  std::string parts = "/" + path;
  for (size_t at = parts.find("/."); at != std::string::npos; at = parts.find("/.", at + 1)) {
    if (parts.compare(at, 4, "/../") != 0) return true;
  }
  return path.starts_with("__MACOSX/");
}

SourceOpener spool(Source& stream, const std::string& name) {
  auto fail = [&] {
    throw Error(Error::Kind::kIo, fmt::format("cannot copy the archive {} to a temporary file: {}", name,
                                              std::generic_category().message(errno)));
  };
  std::string path = std::filesystem::temp_directory_path() / "shiftwork-XXXXXX";
  int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) fail();
  unlink(path.c_str());
  FILE* opened = fdopen(descriptor, "w");
  if (opened == nullptr) fail();
  std::shared_ptr<FILE> file(opened, std::fclose);
  std::vector<char> buffer(256 << 10);
  for (uint64_t offset = 0;;) {
    size_t size = stream.read(offset, buffer);
    if (size == 0) break;
    if (std::fwrite(buffer.data(), 1, size, file.get()) != size) fail();
    stream.release(offset += size);
  }
  if (std::fflush(file.get()) != 0) fail();
  if (std::optional<std::string> damage = stream.damage()) throw Error(Error::Kind::kDamaged, name + ": " + *damage);
  std::rewind(file.get());
  return [file, name] { return descriptor_source(fileno(file.get()), name); };
}

}  // namespace

bool is_archive(std::string_view head) { return is_zip(head) || is_tar(head); }

// It is asked of every file before a run, so it starts no thread and reads no further than it must.
bool holds_archive(const std::shared_ptr<Source>& file) {
  std::unique_ptr<Producer> decompressor = make_decompressor(file);
  if (!decompressor) return is_archive(read_bytes(*file, 0, kPeekSize));
  std::string head(kPeekSize, '\0');
  size_t filled = 0;
  for (size_t size = 1; size > 0 && filled < head.size(); filled += size)
    size = decompressor->produce(std::span(head).subspan(filled));
  return is_archive(head.erase(filled));
}

std::vector<StoredFile> list_members(const std::string& name, const SourceOpener& open) {
  const Libarchive& library = libarchive();
  auto pool = std::make_shared<CursorPool>(name, open);
  std::vector<StoredFile> members;
  std::map<std::string, StoredFile> by_path;
  ArchiveCursor cursor(name, open);
  while (archive_entry* entry = cursor.next()) {
    size_t index = cursor.passed() - 1;
    const char *typed = library.entry_pathname(entry), *link = library.entry_hardlink(entry);
    std::string path = typed != nullptr ? member_path(typed) : fmt::format("member {}", index + 1);
    if (cursor.zip() && (path == "[Content_Types].xml" || (index == 0 && path == "mimetype"))) {
      throw Error(Error::Kind::kUsage, name + " is a workbook or another Office file: save it as CSV");
    }
    StoredFile file{(name + "/").append(path), static_cast<uint64_t>(std::max<int64_t>(library.entry_size(entry), 0)),
                    [pool, index] { return stream_source(std::make_unique<MemberProducer>(pool, index)); }};
    auto linked = link != nullptr ? by_path.find(member_path(link)) : by_path.end();
    if (linked != by_path.end()) {
      file = {file.name, linked->second.size, linked->second.open};
    } else if (library.entry_filetype(entry) != AE_IFREG) {
      continue;
    }
    by_path[path] = file;
    if (is_hidden_member(path)) continue;
    if (link == nullptr) pool->last_entry = index;
    members.push_back(std::move(file));
  }
  if (std::optional<std::string> damage = cursor.damage()) {
    members.push_back({name, 0, [message = name + ": " + *damage]() -> std::shared_ptr<Source> {
                         throw Error(Error::Kind::kDamaged, message);
                       }});
  }
  if (members.empty()) throw Error(Error::Kind::kIo, fmt::format("the archive {} has no files", name));
  return members;
}

std::vector<StoredFile> files_in(const std::string& name, const SourceOpener& open) {
  std::shared_ptr<Source> source = open();
  if (source->seekable() && holds_archive(source)) return list_members(name, open);
  source = decompressed(source, name);
  if (is_archive(read_bytes(*source, 0, kPeekSize))) return list_members(name, spool(*source, name));
  return {{name, 0, [source] { return source; }}};
}

}  // namespace shiftwork
