// Encodes one leaf column of one row group, in the way that suits its values.
#pragma once

#include <span>
#include <vector>

#include "engine/parquet/dictionary.h"
#include "engine/parquet/metadata.h"
#include "engine/parquet/page_compressor.h"

namespace shiftwork::parquet {

// Keeps its memory from one chunk to the next.
class ChunkEncoder {
 public:
  // The bytes depend on the values only, not on how they were cut into ranges. Throws Error for a page past 2 GiB.
  ChunkSummary write(const Leaf& leaf, std::span<const RowRange> rows, Effort effort, ByteBuffer& out);
  TrialSizes try_efforts(const Leaf& leaf, std::span<const RowRange> rows);

 private:
  template <class Value, class Read>
  std::span<Value> collect(std::vector<Value>& values, Read read);
  void write_truth_values();
  void write_integers();
  void write_floats();
  void write_wide_decimals();
  void write_text();
  void write_text_pages(std::span<const int64_t> sizes);
  void write_plain_numbers(std::span<const int64_t> values, size_t width);
  void write_number_dictionary(size_t width);
  void write_indices(size_t distinct);

  // For the entries from `begin` to `end`, by default all.
  void start_page(size_t begin = 0, size_t end = SIZE_MAX);
  void end_page(Encoding encoding, bool is_dictionary = false);

  const Leaf* leaf_ = nullptr;
  ByteBuffer* out_ = nullptr;
  ChunkSummary summary_;
  size_t page_entries_ = 0;
  Effort effort_ = Effort::kMatches;
  std::optional<TrialSizes> trial_;

  LevelFinder levels_;
  Dictionary dictionary_;
  std::vector<uint8_t> truths_;
  std::vector<int64_t> numbers_;  // or the bits of floats, or the sizes of texts
  ByteBuffer page_;
  PageCompressor compressor_;
};

}  // namespace shiftwork::parquet
