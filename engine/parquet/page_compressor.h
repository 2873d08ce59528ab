// Compresses pages with zstd, whose search for matches takes two thirds of its time and gains little on some columns.
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engine/base/byte_buffer.h"

struct ZSTD_CCtx_s;

namespace shiftwork::parquet {

enum class Effort : uint8_t {
  kMatches,  // level 1: 240 to 300 MB/s on words and paths, on a Zen 3
  kBytes,    // Huffman codes alone: 830 MB/s, and from 1.1 to 5 times the size
};

class PageCompressor {
 public:
  PageCompressor();
  // Valid until the next call. Throws Error.
  std::string_view compress(std::string_view page, Effort effort);

 private:
  std::unique_ptr<ZSTD_CCtx_s, size_t (*)(ZSTD_CCtx_s*)> zstd_;
  ByteBuffer compressed_;
};

// Of a column's first rows.
struct TrialSizes {
  uint64_t plain = 0, with_matches = 0, with_bytes = 0;
};
// Leaves out the search for the columns where that saves the most time per byte that it costs, up to a share of the
// file.
std::vector<Effort> choose_efforts(std::span<const TrialSizes> columns);

}  // namespace shiftwork::parquet
