#include "engine/input/token_file.h"

#include <fmt/format.h>
#include <xxhash.h>

#include "engine/input/token_names.h"
#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

constexpr uint32_t kTokenFileVersion = 1;
constexpr size_t kFixedHeaderSize = kTokenFileMagic.size() + 16, kFooterSize = 16;
constexpr size_t kStoredChunkSize = kTokenChunkSize + kFooterSize;

uint64_t checksum(std::string_view bytes, uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

template <class... Ts>
std::string archived(const Ts&... values) {
  ArchiveWriter archive;
  archive(values...);
  return archive.take();
}

class TokenSource final : public Source {
 public:
  TokenSource(std::shared_ptr<Source> file, const LrTable& lr, std::string name)
      : file_(std::move(file)), name_(std::move(name)), width_(token_width(lr.terminal_count)) {
    read_header();
    TokenNames known(lr);
    for (const std::string& token : names_) numbers_.push_back(static_cast<uint16_t>(known.find(token)));
    numbers_[kEndToken] = kEndToken;
    while (unchanged_ < numbers_.size() && numbers_[unchanged_] == unchanged_) ++unchanged_;
    stored_width_ = token_width(names_.size());
    chunk_size_ = kTokenChunkSize / stored_width_ * width_;

    // Where the end can be seen now, a file cut short is refused before any output.
    char byte = 0;
    read(seekable() ? length_up_to(UINT64_MAX) : 0, {&byte, 1});
  }

  size_t read(uint64_t offset, std::span<char> buffer) override {
    constexpr size_t kChunksPerRead = 8;
    auto stored = std::make_unique_for_overwrite<char[]>(kChunksPerRead * kStoredChunkSize);
    std::string converted;
    size_t filled = 0;
    while (filled < buffer.size()) {
      uint64_t first = (offset + filled) / chunk_size_, last = (offset + buffer.size() - 1) / chunk_size_;
      size_t count = std::min<uint64_t>(kChunksPerRead, last + 1 - first);
      std::string_view got(stored.get(), file_->read(start_of(first), {stored.get(), count * kStoredChunkSize}));
      if (got.empty() && first > 0 && file_->length_up_to(start_of(first)) < start_of(first)) break;
      for (uint64_t chunk = first; chunk < first + count; ++chunk) {
        std::string_view tokens = renumbered(verified(got.substr(0, kStoredChunkSize), chunk), converted);
        size_t skipped = std::min<uint64_t>(offset + filled - chunk * chunk_size_, tokens.size());
        filled += tokens.copy(buffer.data() + filled, buffer.size() - filled, skipped);
        if (tokens.size() < chunk_size_) return filled;
        got.remove_prefix(kStoredChunkSize);
      }
    }
    return filled;
  }

  uint64_t length_up_to(uint64_t limit) override {
    limit = std::min(limit, UINT64_MAX / 4);
    uint64_t stored = std::max(file_->length_up_to(start_of(limit / chunk_size_ + 1)), header_size_) - header_size_;
    uint64_t rest = std::max<uint64_t>(stored % kStoredChunkSize, kFooterSize) - kFooterSize;
    return std::min(limit, stored / kStoredChunkSize * chunk_size_ + rest / stored_width_ * width_);
  }

  bool seekable() const override { return file_->seekable(); }
  void release(uint64_t offset) override { file_->release(start_of(offset / chunk_size_)); }
  void close() override { file_->close(); }
  std::optional<std::string> damage() const override { return file_->damage(); }
  uint64_t stored_offset(uint64_t offset) const override {
    return file_->stored_offset(start_of(offset / chunk_size_));
  }

 private:
  uint64_t start_of(uint64_t chunk) const { return header_size_ + chunk * kStoredChunkSize; }

  void require(bool holds, std::string_view fault) const {
    if (!holds) throw Error(Error::Kind::kDamaged, fmt::format("{}: damaged token file: {}", name_, fault));
  }

  std::string read_exactly(uint64_t offset, size_t size) {
    require(file_->length_up_to(offset + size) == offset + size, "it is truncated");
    std::string bytes(size, '\0');
    file_->read(offset, bytes);
    return bytes;
  }

  void read_header() {
    std::string fixed = read_exactly(0, kFixedHeaderSize);
    require(is_token_file(fixed), "it does not start like one");
    uint32_t version = 0, size = 0;
    ArchiveReader numbers(std::string_view(fixed).substr(kTokenFileMagic.size()));
    numbers(version, size, seed_);
    if (version != kTokenFileVersion) {
      throw Error(Error::Kind::kDamaged, fmt::format("{}: token file of version {}, but this program reads version {}",
                                                     name_, version, kTokenFileVersion));
    }
    std::string names = read_exactly(kFixedHeaderSize, size);
    require(checksum(names, version) == seed_, "the checksum of its token names is wrong");
    ArchiveReader archive(names);
    archive(names_);
    require(!names_.empty() && names_.size() <= UINT16_MAX, "it has an impossible number of token names");
    header_size_ = kFixedHeaderSize + size;
  }

  std::string_view verified(std::string_view stored, uint64_t chunk) const {
    require(stored.size() >= kFooterSize, "it is truncated");
    std::string_view tokens = stored.substr(0, stored.size() - kFooterSize);
    uint64_t length = 0, sum = 0;
    ArchiveReader footer(stored.substr(tokens.size()));
    footer(length, sum);
    bool fits = length == chunk * kTokenChunkSize + tokens.size() && tokens.size() % stored_width_ == 0;
    require(fits || stored.size() == kStoredChunkSize, "it is truncated, or does not end where it says");
    if (!fits || sum != checksum(stored.substr(0, stored.size() - sizeof sum), seed_)) {
      require(false, fmt::format("the checksum of the chunk at byte {} is wrong", start_of(chunk)));
    }
    return tokens;
  }

  std::string_view renumbered(std::string_view tokens, std::string& scratch) const {
    return stored_width_ == 1 ? renumbered<uint8_t>(tokens, scratch) : renumbered<uint16_t>(tokens, scratch);
  }

  template <class Stored>
  std::string_view renumbered(std::string_view tokens, std::string& scratch) const {
    size_t count = tokens.size() / sizeof(Stored);
    auto token_at = [bytes = tokens.data()](size_t index) {
      Stored token = 0;
      std::memcpy(&token, bytes + index * sizeof token, sizeof token);
      return token;
    };
    Stored greatest = 0;
    for (size_t i = 0; i < count; ++i) greatest = std::max(greatest, token_at(i));
    require(greatest < names_.size(), "a token has no name");
    if (greatest < unchanged_ && sizeof(Stored) == width_) return tokens;

    // Each token is written as two bytes; with a width of one, the next overwrites the second.
    scratch.resize(count * width_ + 1);
    char* out = scratch.data();
    for (size_t i = 0; i < count; ++i, out += width_) {
      Stored token = token_at(i);
      uint16_t number = numbers_[token];
      if ((number == kEndToken) != (token == kEndToken)) refuse_token(token);
      std::memcpy(out, &number, sizeof number);
    }
    return {scratch.data(), count * width_};
  }

  [[noreturn]] void refuse_token(size_t token) const {
    throw Error(Error::Kind::kUsage,
                fmt::format("{}: made for another grammar: this one has no token {}", name_, names_[token]));
  }

  std::shared_ptr<Source> file_;
  std::string name_;
  std::vector<std::string> names_;
  std::vector<uint16_t> numbers_;  // per name, the grammar's token, or kEndToken if it has none
  size_t unchanged_ = 0;           // tokens below this keep their number
  size_t width_, stored_width_ = 1, chunk_size_ = 0;
  uint64_t header_size_ = 0, seed_ = 0;
};

}  // namespace

std::shared_ptr<Source> open_token_source(std::shared_ptr<Source> file, const LrTable& lr, std::string name) {
  return std::make_shared<TokenSource>(std::move(file), lr, std::move(name));
}

TokenFileEncoder::TokenFileEncoder(const LrTable& lr) : width_(token_width(lr.terminal_count)) {
  std::string names = archived(std::vector(lr.names.begin(), lr.names.begin() + lr.terminal_count));
  seed_ = checksum(names, kTokenFileVersion);
  closed_ =
      std::string(kTokenFileMagic) + archived(kTokenFileVersion, static_cast<uint32_t>(names.size()), seed_) + names;
}

std::string_view TokenFileEncoder::add(std::span<const uint16_t> tokens) {
  while (!tokens.empty()) {
    size_t used = chunk_.size(), count = std::min(tokens.size(), (kTokenChunkSize - used) / width_);
    chunk_.resize(used + count * width_);
    if (width_ == 1) {
      std::copy_n(tokens.data(), count, chunk_.data() + used);
    } else {
      std::memcpy(chunk_.data() + used, tokens.data(), count * width_);
    }
    tokens = tokens.subspan(count);
    if (chunk_.size() == kTokenChunkSize) close_chunk();
  }
  return take_closed();
}

std::string_view TokenFileEncoder::finish() {
  close_chunk();
  return take_closed();
}

void TokenFileEncoder::close_chunk() {
  length_ += chunk_.size();
  chunk_ += archived(length_);
  closed_.append(chunk_).append(archived(checksum(chunk_, seed_)));
  chunk_.clear();
}

std::string_view TokenFileEncoder::take_closed() {
  taken_.swap(closed_);
  closed_.clear();
  return taken_;
}

}  // namespace shiftwork
