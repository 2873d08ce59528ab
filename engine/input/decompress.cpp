#include <fmt/format.h>
#include <isa-l/igzip_lib.h>
#include <zstd.h>

#include <new>
#include <utility>

#include "engine/input/decoder.h"
#include "engine/input/libarchive.h"
#include "engine/input/open_source.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

class GzipDecoder final : public Decoder {
 public:
  explicit GzipDecoder(std::shared_ptr<Source> inner) : Decoder(std::move(inner)) { isal_inflate_init(&state_); }

  size_t produce(std::span<char> buffer) override {
    while (!damage_ && (in_member_ || start_member())) {
      bool starved = unread_.empty() && !read_more();
      state_.next_out = reinterpret_cast<uint8_t*>(buffer.data());
      state_.avail_out = buffer.size();
      if (feed([this] { return isal_inflate(&state_); }) != ISAL_DECOMP_OK) damage_ = "the gzip data is damaged";
      in_member_ = state_.block_state != ISAL_BLOCK_FINISH;
      if (state_.avail_out < buffer.size()) return buffer.size() - state_.avail_out;
      if (starved && in_member_ && !damage_) damage_ = kTruncated;
    }
    return 0;
  }

 private:
  static constexpr const char* kTruncated = "the gzip data is truncated";

  template <class Step>
  int feed(Step step) {
    state_.next_in = reinterpret_cast<uint8_t*>(unread_.data());
    state_.avail_in = unread_.size();
    int status = step();
    unread_ = unread_.last(state_.avail_in);
    return status;
  }

  // Tapes and block devices pad with zeros.
  bool skip_padding() {
    while (!unread_.empty() || read_more()) {
      if (unread_[0] != 0) return true;
      unread_ = unread_.subspan(1);
    }
    return false;
  }

  // The header is read apart, because isal_inflate() loses track of one that spans two buffers.
  bool start_member() {
    if (!skip_padding()) return false;
    isal_inflate_reset(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    isal_gzip_header header{};
    isal_gzip_header_init(&header);
    int status = unread_[0] == '\x1F' ? ISAL_END_INPUT : ISAL_INVALID_WRAPPER;
    while (status == ISAL_END_INPUT && (!unread_.empty() || read_more())) {
      status = feed([&] { return isal_read_gzip_header(&state_, &header); });
    }
    in_member_ = status == ISAL_DECOMP_OK;
    if (!in_member_) damage_ = status == ISAL_END_INPUT ? kTruncated : "the gzip data is damaged: no valid header";
    return in_member_;
  }

  inflate_state state_{};
  bool in_member_ = false;
};

class ZstdDecoder final : public Decoder {
 public:
  explicit ZstdDecoder(std::shared_ptr<Source> inner) : Decoder(std::move(inner)) {
    if (!context_) throw std::bad_alloc();
    // Files made with --long need more than the default window.
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax, ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  size_t produce(std::span<char> buffer) override {
    // A call that fails does not say what it wrote, so each is given no more than the next block.
    while (!damage_) {
      bool starved = unread_.empty() && !read_more();
      if (starved && wanted_ == 0) break;
      ZSTD_inBuffer in{unread_.data(), std::min(unread_.size(), std::max<size_t>(wanted_, 1)), 0};
      ZSTD_outBuffer out{buffer.data(), buffer.size(), 0};
      wanted_ = ZSTD_decompressStream(context_.get(), &out, &in);
      unread_ = unread_.subspan(in.pos);
      if (ZSTD_isError(wanted_) != 0) damage_ = std::string("the zstd data is damaged: ") + ZSTD_getErrorName(wanted_);
      if (out.pos > 0) return out.pos;
      if (starved && !damage_) damage_ = "the zstd data is truncated";
    }
    return 0;
  }

 private:
  std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  size_t wanted_ = 0;  // input for the next step; 0 between frames
};

// bzip2, xz and lz4.
class FilterDecoder final : public Decoder {
 public:
  FilterDecoder(std::shared_ptr<Source> inner, std::string name, int (*support)(archive*))
      : Decoder(std::move(inner)), name_(std::move(name)) {
    // With a warning, libarchive offers to run another program.
    if (support(handle_.get()) != ARCHIVE_OK)
      throw Error(Error::Kind::kIo, "the installed libarchive cannot read " + name_);
    libarchive().read_support_format_raw(handle_.get());
    libarchive().read_support_format_empty(handle_.get());
  }

  size_t produce(std::span<char> buffer) override {
    int64_t size = std::exchange(started_, true) ? 1 : start();
    if (size > 0) size = handle_.read(buffer);
    if (size > 0) return size;
    if (size < 0) {
      damage_ = fmt::format("the {} data is truncated or damaged{}", name_, handle_.reason());
    } else if (leaves_bytes_unread()) {
      damage_ = fmt::format("the {} data is damaged: other bytes follow its end", name_);
    }
    return 0;
  }

 private:
  // Positive if there is something to read, and negative after a failure.
  int start() {
    archive_entry* entry = nullptr;
    // Where the filter declines the header, the bytes would come out as they are.
    if (handle_.open({[this] { return next_bytes(); }}) != ARCHIVE_OK || libarchive().filter_count(handle_.get()) < 2)
      return -1;
    int status = handle_.next_header(entry);
    return status == ARCHIVE_OK ? 1 : status == ARCHIVE_EOF ? 0 : -1;
  }

  std::span<const char> next_bytes() {
    unread_ = {};
    read_more();
    size_t last = std::string_view(unread_.data(), unread_.size()).find_last_not_of('\0');
    if (last != std::string_view::npos) content_end_ = given_ + last + 1;
    given_ += unread_.size();
    return unread_;
  }

  // libarchive stops without a word at bytes that start no further stream. Only padding may be there.
  bool leaves_bytes_unread() {
    auto used = static_cast<uint64_t>(libarchive().filter_bytes(handle_.get(), -1));
    while (content_end_ <= used && !next_bytes().empty()) continue;
    return content_end_ > used;
  }

  std::string name_;
  ArchiveHandle handle_;
  bool started_ = false;
  uint64_t given_ = 0, content_end_ = 0;  // the latter is past the last byte given that is not 0
};

bool is_zstd(std::string_view head) {
  bool skippable_frame = head.size() >= 4 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18";
  return skippable_frame || head.starts_with("\x28\xB5\x2F\xFD");
}

// The signature, a block size, and the mark of a block or of the end.
bool is_bzip2(std::string_view head) {
  return head.size() >= 10 && head.starts_with("BZh") && head[3] >= '1' && head[3] <= '9' &&
         (head.substr(4, 6) == "1AY&SY" || head.substr(4, 6) == "\x17\x72\x45\x38\x50\x90");
}

}  // namespace

std::unique_ptr<Producer> make_decompressor(const std::shared_ptr<Source>& stored) {
  std::string head = read_bytes(*stored, 0, 16);
  if (head.starts_with("\x1F\x8B")) return std::make_unique<GzipDecoder>(stored);
  if (is_zstd(head)) return std::make_unique<ZstdDecoder>(stored);
  if (is_bzip2(head)) return std::make_unique<FilterDecoder>(stored, "bzip2", libarchive().read_support_filter_bzip2);
  if (head.starts_with("\xFD\x37zXZ"))
    return std::make_unique<FilterDecoder>(stored, "xz", libarchive().read_support_filter_xz);
  if (head.starts_with("\x04\x22\x4D\x18") || head.starts_with("\x02\x21\x4C\x18")) {
    return std::make_unique<FilterDecoder>(stored, "lz4", libarchive().read_support_filter_lz4);
  }
  return nullptr;
}

std::shared_ptr<Source> decompressed(std::shared_ptr<Source> stored, const std::string& name) {
  constexpr int kMostLayers = 4;
  for (int layers = 0; layers <= kMostLayers; ++layers) {
    std::unique_ptr<Producer> decompressor = make_decompressor(stored);
    if (!decompressor) return stored;
    stored = stream_source(std::move(decompressor));
  }
  throw Error(Error::Kind::kLimit, fmt::format("{} is compressed more than {} times over", name, kMostLayers));
}

}  // namespace shiftwork
