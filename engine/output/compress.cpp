#include "engine/output/compress.h"

#include <isa-l/igzip_lib.h>
#include <zstd.h>

#include <memory>
#include <string>
#include <vector>

#include "shiftwork/error.h"

namespace shiftwork {

void append_gzip_member(std::string_view bytes, ByteBuffer& out) {
  auto stream = std::make_unique<isal_zstream>();
  std::vector<uint8_t> tables(ISAL_DEF_LVL2_DEFAULT);
  isal_deflate_stateless_init(stream.get());
  stream->level = 2;
  stream->level_buf = tables.data();
  stream->level_buf_size = static_cast<uint32_t>(tables.size());
  stream->gzip_flag = IGZIP_GZIP;
  stream->end_of_stream = 1;
  stream->next_in = reinterpret_cast<uint8_t*>(const_cast<char*>(bytes.data()));
  stream->avail_in = static_cast<uint32_t>(bytes.size());
  stream->avail_out = static_cast<uint32_t>(bytes.size() + bytes.size() / 8 + 1024);
  stream->next_out = reinterpret_cast<uint8_t*>(out.room(stream->avail_out));
  if (isal_deflate_stateless(stream.get()) != COMP_OK) throw Error(Error::Kind::kIo, "gzip compression failed");
  out.set_end(reinterpret_cast<char*>(stream->next_out));
}

void append_zstd_frame(std::string_view bytes, ByteBuffer& out) {
  thread_local std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> context(nullptr, ZSTD_freeCCtx);
  if (!context) context.reset(ZSTD_createCCtx());
  if (!context) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  size_t bound = ZSTD_compressBound(bytes.size());
  size_t size = ZSTD_compress2(context.get(), out.room(bound), bound, bytes.data(), bytes.size());
  if (ZSTD_isError(size)) {
    throw Error(Error::Kind::kIo, std::string("zstd compression failed: ") + ZSTD_getErrorName(size));
  }
  out.set_end(out.end() + size);
}

}  // namespace shiftwork
