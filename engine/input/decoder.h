// Sources whose bytes are made from those of another, on a thread beside their readers.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/input/stream.h"

namespace shiftwork {

// Enough of an input's start to tell how it is stored.
constexpr size_t kPeekSize = 1024;

// Null unless `stored` starts as compressed data does. It reads any number of members or frames.
std::unique_ptr<Producer> make_decompressor(const std::shared_ptr<Source>& stored);
// What is inside all the layers of compression, if there are any. `name` is for messages.
std::shared_ptr<Source> decompressed(std::shared_ptr<Source> stored, const std::string& name);

// UTF-8 from text in the named encoding, from `start` on. What is no character becomes a byte that is not UTF-8.
std::shared_ptr<Source> transcoded_source(std::shared_ptr<Source> text, uint64_t start, const std::string& encoding);
// The name by which transcoded_source() knows what a user typed; "UTF-8" needs none. Throws Error (kUsage).
std::string encoding_named(const std::string& typed);

// What they share: reading the other source from front to back.
class Decoder : public Producer {
 public:
  explicit Decoder(std::shared_ptr<Source> inner, uint64_t start = 0) : inner_(std::move(inner)), offset_(start) {}

  void interrupt() final { inner_->close(); }
  std::optional<std::string> damage() const final { return damage_ ? damage_ : inner_->damage(); }
  uint64_t stored_offset() const final { return inner_->stored_offset(offset_); }

 protected:
  // Adds to `unread_`. False at the end of the input.
  bool read_more();

  std::span<char> unread_;
  std::optional<std::string> damage_;

 private:
  std::shared_ptr<Source> inner_;
  uint64_t offset_;
  std::vector<char> buffer_ = std::vector<char>(128 << 10);
};

}  // namespace shiftwork
