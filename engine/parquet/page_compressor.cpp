#include "engine/parquet/page_compressor.h"

// For the number of ZSTD_c_literalCompressionMode. A library that refuses it only gives larger pages.
#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>
#include <numeric>

#include "shiftwork/error.h"

namespace shiftwork::parquet {

PageCompressor::PageCompressor() : zstd_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  if (!zstd_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_literalCompressionMode, ZSTD_ps_enable);
}

std::string_view PageCompressor::compress(std::string_view page, Effort effort) {
  // At level 1 the target length is the stride of the search.
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_targetLength, effort == Effort::kBytes ? ZSTD_TARGETLENGTH_MAX : 0);
  size_t bound = ZSTD_compressBound(page.size());
  char* out = compressed_.room(bound);
  size_t size = ZSTD_compress2(zstd_.get(), out, bound, page.data(), page.size());
  if (ZSTD_isError(size)) {
    throw Error(Error::Kind::kIo, std::string("zstd compression failed: ") + ZSTD_getErrorName(size));
  }
  return {out, size};
}

std::vector<Effort> choose_efforts(std::span<const TrialSizes> columns) {
  // With matches throughout, the benchmark's files are 0.9 to 1.0 times the size of DuckDB's.
  constexpr uint64_t kGrowthPercent = 20;
  auto cost = [&](size_t i) {
    return columns[i].with_bytes - std::min(columns[i].with_bytes, columns[i].with_matches);
  };
  std::vector<size_t> order(columns.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](size_t i) { return cost(i) * 1024 / (columns[i].plain + 1); });
  uint64_t allowance = 0;
  for (const TrialSizes& column : columns) allowance += column.with_matches * kGrowthPercent / 100;
  std::vector<Effort> efforts(columns.size(), Effort::kMatches);
  // Too little of a column says nothing of the rest.
  constexpr uint64_t kSmallestTrial = 2 << 10;
  for (size_t i : order) {
    if (columns[i].plain < kSmallestTrial || cost(i) > std::min(allowance, columns[i].with_matches / 2)) continue;
    allowance -= cost(i);
    efforts[i] = Effort::kBytes;
  }
  return efforts;
}

}  // namespace shiftwork::parquet
