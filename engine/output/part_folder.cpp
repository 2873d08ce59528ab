#include "engine/output/part_folder.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "shiftwork/error.h"

namespace shiftwork {

PartFolder::PartFolder(Layout layout) : layout_(std::move(layout)) {
  std::error_code fault;
  made_folder_ = std::filesystem::create_directory(layout_.folder, fault);
  if (fault)
    throw Error(Error::Kind::kIo, fmt::format("cannot make the folder {}: {}", layout_.folder, fault.message()));
  parts_.emplace_back(path_of(1));
}

PartFolder::~PartFolder() {
  parts_.clear();
  std::error_code has_files;
  if (made_folder_) std::filesystem::remove(layout_.folder, has_files);
}

std::string PartFolder::path_of(size_t number) const {
  return fmt::format("{}{}{:05}{}", layout_.folder, layout_.prefix, number, layout_.extension);
}

bool PartFolder::owns_name(std::string_view name) const {
  if (!name.starts_with(layout_.prefix)) return false;
  name.remove_prefix(layout_.prefix.size());
  size_t digits = name.find_first_not_of("0123456789");
  return digits >= 5 && digits != std::string_view::npos && name.substr(digits) == layout_.extension;
}

size_t PartFolder::end_of_row(std::string_view rows, size_t inside) const {
  bool quoted = layout_.has_quoted_lines && std::count(rows.begin(), rows.begin() + inside, '"') % 2 != 0;
  for (size_t at = inside; at < rows.size(); ++at) {
    if (rows[at] == '\n' && !quoted) return at + 1;
    quoted ^= layout_.has_quoted_lines && rows[at] == '"';
  }
  return rows.size();
}

void PartFolder::submit(ByteBuffer& bytes) {
  Lock lock(mutex_);
  if (layout_.has_header && header_.empty()) header_ = bytes.view().substr(0, end_of_row(bytes.view(), 0));
  for (std::string_view rest = bytes.view(); !rest.empty();) {
    uint64_t full = layout_.part_size + header_.size();
    if (parts_.back().size >= full) {
      parts_.emplace_back(path_of(parts_.size() + 1));
      enqueue_copy(header_);
    }
    uint64_t room = full - parts_.back().size;
    if (rest.size() == bytes.size() && rest.size() <= room) return enqueue(bytes);
    size_t end = rest.size() <= room ? rest.size() : end_of_row(rest, room - 1);
    enqueue_copy(rest.substr(0, end));
    rest.remove_prefix(end);
  }
  bytes.clear();
}

void PartFolder::enqueue(ByteBuffer& bytes) {
  Part& part = parts_.back();
  part.size += bytes.size();
  queued_bytes_ += bytes.size();
  part.queue.emplace_back().swap(bytes);
  if (spares_.empty()) return;
  bytes.swap(spares_.back());
  spares_.pop_back();
}

void PartFolder::enqueue_copy(std::string_view bytes) {
  if (bytes.empty()) return;
  ByteBuffer copy;
  copy.append(bytes);
  enqueue(copy);
}

void PartFolder::work() {
  // Enough for every second thread to have a part of its own, as writing is less than half of the work.
  const uint64_t most_queued = layout_.part_size / 2 * layout_.threads;
  Lock lock(mutex_);
  try {
    while (!failure_) {
      if (write_some(lock)) continue;
      if (queued_bytes_ <= most_queued) return;
      progress_.wait(lock);
    }
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    failure_ = std::current_exception();
    progress_.notify_all();
  }
  std::rethrow_exception(failure_);
}

bool PartFolder::write_some(Lock& lock) {
  // An unnamed file needs its descriptor, and is gone whatever ends the process. Beyond this many, parts are closed.
  constexpr size_t kMostOpenParts = 200;
  for (; first_unwritten_ + 1 < parts_.size() && parts_[first_unwritten_].written == parts_[first_unwritten_].size;
       ++first_unwritten_) {
    if (first_unwritten_ >= kMostOpenParts) parts_[first_unwritten_].file.seal();
  }
  auto found = std::find_if(parts_.begin() + static_cast<ptrdiff_t>(first_unwritten_), parts_.end(),
                            [](const Part& part) { return !part.busy && !part.queue.empty(); });
  if (found == parts_.end()) return false;
  Part& part = *found;
  ByteBuffer bytes = std::move(part.queue.front());
  part.queue.pop_front();
  part.busy = true;
  uint64_t offset = part.written;
  lock.unlock();
  part.file.positional() ? part.file.write_at(offset, bytes.view()) : part.file.write(bytes.view());
  lock.lock();
  part.busy = false;
  part.written += bytes.size();
  queued_bytes_ -= bytes.size();
  bytes.clear();
  if (spares_.size() < size_t{4} * layout_.threads) spares_.push_back(std::move(bytes));
  progress_.notify_all();
  return true;
}

void PartFolder::finish() {
  work();
  for (Part& part : parts_) part.file.seal();
  std::set<std::string> written;
  for (Part& part : parts_) {
    part.file.hold(false);
    part.file.finish();
    written.insert(path_of(written.size() + 1).substr(layout_.folder.size()));
  }
  try {
    for (const auto& entry : std::filesystem::directory_iterator(layout_.folder)) {
      std::string name = entry.path().filename();
      if (owns_name(name) && !written.contains(name)) std::filesystem::remove(entry.path());
    }
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(Error::Kind::kIo,
                fmt::format("cannot remove the earlier parts in {}: {}", layout_.folder, error.code().message()));
  }
}

}  // namespace shiftwork
