// Encodes one leaf column of one row group, in the way that suits its values.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/parquet/dictionary.h"
#include "engine/parquet/metadata.h"

struct ZSTD_CCtx_s;

namespace shiftwork::parquet {

// Keeps its memory from one chunk to the next.
class ChunkEncoder {
 public:
  ChunkEncoder();

  // The bytes depend on the values only, not on how they were cut into ranges. Throws Error for a page past 2 GiB.
  ChunkSummary write(const Leaf& leaf, std::span<const RowRange> rows, ByteBuffer& out);

 private:
  template <class Value, class Read>
  std::span<Value> collect(std::vector<Value>& values, Read read);
  void write_truth_values();
  void write_integers();
  void write_floats();
  void write_wide_decimals();
  void write_text();
  void write_text_pages(std::span<const std::string_view> values);
  void write_plain_numbers(std::span<const int64_t> values, size_t width);
  void write_number_dictionary(std::span<const int64_t> values, size_t width);
  void write_indices();

  // For the entries from `begin` to `end`, by default all.
  void start_page(size_t begin = 0, size_t end = SIZE_MAX);
  void end_page(Encoding encoding, bool is_dictionary = false);

  const Leaf* leaf_ = nullptr;
  ByteBuffer* out_ = nullptr;
  ChunkSummary summary_;
  size_t page_entries_ = 0;

  LevelFinder levels_;
  Dictionary dictionary_;
  std::vector<uint8_t> truths_;
  std::vector<int64_t> numbers_;  // or the bits of floats
  std::vector<std::string_view> texts_;
  ByteBuffer page_, compressed_;
  std::unique_ptr<ZSTD_CCtx_s, size_t (*)(ZSTD_CCtx_s*)> zstd_;
};

}  // namespace shiftwork::parquet
