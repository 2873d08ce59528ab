#include "engine/parquet/column_chunk.h"

#include <algorithm>
#include <bit>

#include "engine/output/compress.h"
#include "engine/parquet/run_length.h"

namespace shiftwork::parquet {
namespace {

constexpr size_t kPlainPageBytes = 1 << 20, kLargestDictionary = 8 << 20, kLongestStatistic = 256;

template <class Number>
Number number_from(std::string_view bytes) {
  Number number;
  std::memcpy(&number, bytes.data(), sizeof number);
  return number;
}

template <class Number>
std::string bytes_of(Number number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

class ChunkEncoder {
 public:
  ChunkEncoder(Columns::Type type, ByteBuffer& out) : type_(type), out_(out) {}

  void add(const ColumnValues& values, size_t begin, size_t end) {
    chunk_ids_.assign(values.distinct.size(), kNone);
    size_t row = present_.size(), count = ids_.size();
    present_.resize(row + end - begin);
    ids_.resize(count + end - begin);
    for (uint32_t local : std::span(values.rows).subspan(begin, end - begin)) {
      present_[row++] = local != kNone;
      if (local == kNone) continue;
      uint32_t& id = chunk_ids_[local];
      if (id == kNone) id = distinct_.id_of(values.distinct.value(local), values.distinct.hash(local));
      ids_[count++] = id;
    }
    ids_.resize(count);
  }

  ChunkSummary finish() {
    summary_.nulls = present_.size() - ids_.size();
    if (!ids_.empty()) find_statistics();
    bool repeats = !ids_.empty() && distinct_.size() <= ids_.size() / 2 && distinct_.bytes() <= kLargestDictionary;
    if (repeats && type_ != Columns::Type::kBool) {
      write_dictionary_pages();
    } else {
      write_plain_pages();
    }
    return summary_;
  }

 private:
  template <class Read>
  auto extremes(Read read) const {
    auto least = read(distinct_.value(0)), most = least;
    for (uint32_t id = 1; id < distinct_.size(); ++id) {
      least = std::min(least, read(distinct_.value(id)));
      most = std::max(most, read(distinct_.value(id)));
    }
    return std::pair(least, most);
  }

  void find_statistics() {
    if (is_stored_as_text(type_)) {
      auto [least, most] = extremes([](std::string_view text) { return text; });
      if (std::max(least.size(), most.size()) > kLongestStatistic) return;
      summary_.min = least;
      summary_.max = most;
    } else if (type_ == Columns::Type::kFloat) {
      // The format wants bounds that hold both zeros.
      auto [least, most] = extremes(number_from<double>);
      summary_.min = bytes_of(least == 0 ? -0.0 : least);
      summary_.max = bytes_of(most == 0 ? 0.0 : most);
    } else {
      auto [least, most] = extremes(number_from<int64_t>);
      size_t size = type_ == Columns::Type::kBool ? 1 : 8;
      summary_.min = bytes_of(least).substr(0, size);
      summary_.max = bytes_of(most).substr(0, size);
    }
  }

  void write_dictionary_pages() {
    for (uint32_t id = 0; id < distinct_.size(); ++id) add_plain_value(id);
    end_page(Page::Kind::kDictionary, distinct_.size());
    summary_.dictionary_size = summary_.size;

    add_definition_levels(present_);
    // Whole bytes let zstd code skewed indices by their frequency.
    int width = std::max(1, static_cast<int>(std::bit_width(distinct_.size() - 1)));
    width = width <= 4 ? static_cast<int>(std::bit_ceil(static_cast<unsigned>(width))) : (width + 7) / 8 * 8;
    page_.push(static_cast<char>(width));
    write_runs(ids_, width, page_);
    end_page(Page::Kind::kIndices, present_.size());
  }

  void write_plain_pages() {
    for (size_t row = 0, value = 0; row < present_.size();) {
      size_t first_row = row, first_value = value;
      for (size_t bytes = 0; row < present_.size() && bytes < kPlainPageBytes; ++row) {
        if (present_[row]) bytes += distinct_.value(ids_[value++]).size();
      }
      add_definition_levels(std::span(present_).subspan(first_row, row - first_row));
      add_plain_values(std::span(ids_).subspan(first_value, value - first_value));
      end_page(Page::Kind::kPlain, row - first_row);
    }
  }

  void add_definition_levels(std::span<const uint32_t> present) {
    page_.append_raw(uint32_t{0});
    write_runs(present, 1, page_);
    auto size = static_cast<uint32_t>(page_.size() - sizeof(uint32_t));
    std::memcpy(page_.data(), &size, sizeof size);
  }

  void add_plain_values(std::span<const uint32_t> ids) {
    if (type_ != Columns::Type::kBool) {
      for (uint32_t id : ids) add_plain_value(id);
      return;
    }
    std::vector<uint32_t> bits(ids.size());
    std::transform(ids.begin(), ids.end(), bits.begin(), [&](uint32_t id) { return distinct_.value(id)[0] != 0; });
    pack_bits(bits, 1, page_);
  }

  void add_plain_value(uint32_t id) {
    if (is_stored_as_text(type_)) page_.append_raw(static_cast<uint32_t>(distinct_.value(id).size()));
    page_.append(distinct_.value(id));
  }

  void end_page(Page::Kind kind, size_t values) {
    compressed_.clear();
    append_zstd_frame(page_.view(), compressed_);
    size_t start = out_.size();
    write_page_header({kind, values, page_.size(), compressed_.size()}, out_);
    summary_.uncompressed_size += out_.size() - start + page_.size();
    out_.append(compressed_.view());
    summary_.size += out_.size() - start;
    page_.clear();
  }

  Columns::Type type_;
  ByteBuffer& out_;
  Dictionary distinct_;
  std::vector<uint32_t> present_;    // per row
  std::vector<uint32_t> ids_;        // per row that is not null
  std::vector<uint32_t> chunk_ids_;  // per distinct value of the block being added
  ByteBuffer page_, compressed_;
  ChunkSummary summary_;
};

}  // namespace

ChunkSummary write_column_chunk(std::span<const RowRange> ranges, size_t column, Columns::Type type, ByteBuffer& out) {
  ChunkEncoder encoder(type, out);
  for (const RowRange& range : ranges) encoder.add((*range.columns)[column], range.begin, range.end);
  return encoder.finish();
}

}  // namespace shiftwork::parquet
