#include <isa-l/igzip_lib.h>
#include <zstd.h>

#include <new>

#include "engine/input/decoder.h"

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

}  // namespace

std::shared_ptr<Source> gzip_source(std::shared_ptr<Source> compressed) {
  return stream_source(std::make_unique<GzipDecoder>(std::move(compressed)));
}

std::shared_ptr<Source> zstd_source(std::shared_ptr<Source> compressed) {
  return stream_source(std::make_unique<ZstdDecoder>(std::move(compressed)));
}

}  // namespace shiftwork
