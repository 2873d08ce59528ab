#include "engine/parquet/column_chunk.h"

#include <zstd.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/parquet/run_length.h"
#include "engine/types/caster.h"
#include "shiftwork/error.h"

namespace shiftwork::parquet {
namespace {

constexpr size_t kTextPageBytes = 1 << 20, kLongestStatistic = 256;

template <class Number>
std::string bytes_of(Number number, size_t size = sizeof(Number)) {
  return {reinterpret_cast<const char*>(&number), size};
}

std::string big_endian_bytes(Int128 number) {
  std::string bytes = bytes_of(number);
  std::ranges::reverse(bytes);
  return bytes;
}

// Whether neighbours are much closer than the values' range, as running times and counters are.
bool run_on(std::span<const int64_t> values, uint64_t range) {
  constexpr size_t kProbes = 64;
  size_t close = 0, stride = values.size() / (kProbes + 1);
  for (size_t i = 1; i <= kProbes && stride > 0; ++i) {
    close += static_cast<uint64_t>(std::abs(values[i * stride] - values[i * stride - 1])) <= range / 1024;
  }
  return range >= 1024 && close >= kProbes - 2;
}

// Its first eight bytes, as a number that orders as they do.
uint64_t prefix_of(std::string_view text) {
  uint64_t word = __builtin_bswap64(plain::word_at(text.data()));
  return text.size() >= 8 ? word : word & ~(UINT64_MAX >> 8 * text.size());
}

struct TextBounds {
  explicit TextBounds(std::string_view first) : least(first), most(first), low(prefix_of(first)), high(low) {}

  void add(std::string_view text) {
    uint64_t prefix = prefix_of(text);
    if (prefix <= low && text < least) std::tie(least, low) = std::pair(text, prefix);
    if (prefix >= high && text > most) std::tie(most, high) = std::pair(text, prefix);
  }

  std::string_view least, most;
  uint64_t low, high;
};

}  // namespace

ChunkEncoder::ChunkEncoder() : zstd_(ZSTD_createCCtx(), ZSTD_freeCCtx) {
  if (!zstd_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, 1);
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
}

ChunkSummary ChunkEncoder::write(const Leaf& leaf, std::span<const RowRange> rows, ByteBuffer& out) {
  leaf_ = &leaf;
  out_ = &out;
  levels_.find(leaf, rows);
  summary_ = {.entries = levels_.definitions.size()};
  switch (physical_type(leaf.field())) {
    case kBoolean: write_truth_values(); break;
    case kDouble: write_floats(); break;
    case kFixedBytes: write_wide_decimals(); break;
    case kByteArray: write_text(); break;
    default: write_integers();
  }
  return std::move(summary_);
}

// The values that are not null. read(array) gives a function of the row.
template <class Value, class Read>
std::span<Value> ChunkEncoder::collect(std::vector<Value>& values, Read read) {
  if (values.size() <= summary_.entries) values.resize(summary_.entries + 1);
  Value* out = values.data();
  for (auto [array, begin, end] : levels_.ranges) {
    if (array->null_count == array->length) continue;
    auto value_at = read(*array);
    if (array->null_count == 0) {
      for (size_t row = begin; row < end; ++row) *out++ = value_at(row);
      continue;
    }
    const auto* bits = reinterpret_cast<const uint8_t*>(array->validity.view().data());
    for (size_t row = begin; row < end; ++row) {
      *out = value_at(row);
      out += bits[row / 8] >> row % 8 & 1;
    }
  }
  summary_.nulls = summary_.entries - (out - values.data());
  return {values.data(), out};
}

void ChunkEncoder::write_truth_values() {
  std::span<const uint8_t> values = collect(truths_, [](const ColumnArray& array) {
    return
        [bits = array.values_as<uint8_t>()](size_t row) { return static_cast<uint8_t>(bits[row / 8] >> row % 8 & 1); };
  });
  if (!values.empty()) {
    summary_.min = bytes_of(std::ranges::find(values, 0) == values.end());
    summary_.max = bytes_of(std::ranges::find(values, 1) != values.end());
  }
  start_page();
  pack_bits(values, 1, page_);
  end_page(kPlain);
}

void ChunkEncoder::write_integers() {
  auto collect_as = [&]<class Stored>(Stored) {
    return collect(numbers_, [](const ColumnArray& array) {
      return [stored = array.values_as<Stored>()](size_t row) { return static_cast<int64_t>(stored[row]); };
    });
  };
  size_t held = value_width(leaf_->field().type), width = physical_type(leaf_->field()) == kInt32 ? 4 : 8;
  std::span<const int64_t> values = held == 4   ? collect_as(int32_t{})
                                    : held == 8 ? collect_as(int64_t{})
                                                : collect_as(Int128{});
  if (values.empty()) return write_plain_numbers(values, width);
  int64_t least = values[0], most = least;
  for (int64_t value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  summary_.min = bytes_of(least, width);
  summary_.max = bytes_of(most, width);
  uint64_t range = static_cast<uint64_t>(most) - static_cast<uint64_t>(least);
  bool is_narrow = range >> (width == 4 ? 30 : kWidestDifference) == 0;
  if (!(is_narrow && run_on(values, range)) && dictionary_.build(values)) return write_number_dictionary(values, width);
  if (!is_narrow) return write_plain_numbers(values, width);
  start_page();
  write_differences(values, page_);
  end_page(kDeltaBinaryPacked);
}

void ChunkEncoder::write_floats() {
  std::span<const int64_t> values = collect(numbers_, [](const ColumnArray& array) {
    return [stored = array.values_as<double>()](size_t row) { return std::bit_cast<int64_t>(stored[row]); };
  });
  double least = INFINITY, most = -INFINITY;
  uint64_t nans = 0;
  for (int64_t bits : values) {
    auto value = std::bit_cast<double>(bits);
    nans += std::isnan(value);
    least = value < least ? value : least;
    most = value > most ? value : most;
  }
  summary_.nans = nans;
  if (nans < values.size()) {
    // The format wants bounds that hold both zeros.
    summary_.min = bytes_of(least == 0 ? -0.0 : least);
    summary_.max = bytes_of(most == 0 ? 0.0 : most);
  }
  dictionary_.build(values) ? write_number_dictionary(values, 8) : write_plain_numbers(values, 8);
}

void ChunkEncoder::write_wide_decimals() {
  std::vector<Int128> held;
  std::span<const Int128> values = collect(held, [](const ColumnArray& array) {
    return [stored = array.values_as<Int128>()](size_t row) { return stored[row]; };
  });
  if (!values.empty()) {
    auto [least, most] = std::minmax_element(values.begin(), values.end());
    summary_.min = big_endian_bytes(*least);
    summary_.max = big_endian_bytes(*most);
  }
  start_page();
  for (Int128 value : values) {
    page_.append_raw(__builtin_bswap64(static_cast<uint64_t>(value >> 64)));
    page_.append_raw(__builtin_bswap64(static_cast<uint64_t>(value)));
  }
  end_page(kPlain);
}

void ChunkEncoder::write_text() {
  std::span<const std::string_view> values = collect(texts_, [](const ColumnArray& array) {
    const auto* offsets = reinterpret_cast<const uint32_t*>(array.offsets.view().data());
    return [offsets, bytes = array.values_as<char>()](size_t row) {
      return std::string_view(bytes + offsets[row], offsets[row + 1] - offsets[row]);
    };
  });
  if (values.empty()) return write_plain_numbers({}, 0);
  TextBounds bounds(values[0]);
  if (dictionary_.build(values)) {
    for (uint32_t first : dictionary_.firsts()) {
      bounds.add(values[first]);
      page_.append_raw(static_cast<uint32_t>(values[first].size()));
      page_.append(values[first]);
    }
    write_indices();
  } else {
    for (std::string_view value : values) bounds.add(value);
    write_text_pages(values);
  }
  if (std::max(bounds.least.size(), bounds.most.size()) > kLongestStatistic) return;
  summary_.min = bounds.least;
  summary_.max = bounds.most;
}

// The lengths, and then all the bytes, which mostly lie end to end already. A page ends only where a row does.
void ChunkEncoder::write_text_pages(std::span<const std::string_view> values) {
  const uint8_t *definitions = levels_.definitions.data(), *repetitions = levels_.repetitions.data();
  const uint8_t present = leaf_->max_definition;
  if (numbers_.size() < values.size()) numbers_.resize(values.size());
  for (size_t entry = 0; entry < summary_.entries;) {
    size_t first_entry = entry, count = 0;
    for (size_t bytes = 0; count < values.size() && bytes < kTextPageBytes; ++count) {
      bytes += numbers_[count] = static_cast<int64_t>(values[count].size());
    }
    if (count == values.size()) {
      entry = summary_.entries;
    } else {
      for (size_t passed = 0; passed < count; ++entry) passed += definitions[entry] == present;
      for (; leaf_->max_repetition > 0 && entry < summary_.entries && repetitions[entry] != 0; ++entry) {
        if (definitions[entry] != present) continue;
        numbers_[count] = static_cast<int64_t>(values[count].size());
        ++count;
      }
      if (count == values.size()) entry = summary_.entries;
    }
    start_page(first_entry, entry);
    write_differences({numbers_.data(), count}, page_);
    for (size_t i = 0; i < count;) {
      const char *begin = values[i].data(), *end = begin;
      for (; i < count && values[i].data() == end; ++i) end += values[i].size();
      page_.append({begin, end});
    }
    end_page(kDeltaLengthByteArray);
    values = values.subspan(count);
  }
}

void ChunkEncoder::write_plain_numbers(std::span<const int64_t> values, size_t width) {
  start_page();
  char* out = page_.room(values.size() * width + 8);
  for (int64_t value : values) out = static_cast<char*>(std::memcpy(out, &value, 8)) + width;
  page_.set_end(out);
  end_page(kPlain);
}

void ChunkEncoder::write_number_dictionary(std::span<const int64_t> values, size_t width) {
  for (uint32_t first : dictionary_.firsts()) page_.append({reinterpret_cast<const char*>(&values[first]), width});
  write_indices();
}

// The page holds the dictionary's values.
void ChunkEncoder::write_indices() {
  page_entries_ = dictionary_.firsts().size();
  end_page(kPlain, true);
  summary_.dictionary_size = summary_.size;
  // Whole bytes let zstd code skewed indices by their frequency.
  int width = std::max(1, static_cast<int>(std::bit_width(dictionary_.firsts().size() - 1)));
  width = width <= 4 ? static_cast<int>(std::bit_ceil(static_cast<unsigned>(width))) : (width + 7) / 8 * 8;
  start_page();
  page_.push(static_cast<char>(width));
  write_runs(dictionary_.ids(), width, page_);
  end_page(kRleDictionary);
}

void ChunkEncoder::start_page(size_t begin, size_t end) {
  page_entries_ = std::min<size_t>(end, summary_.entries) - begin;
  for (auto [levels, most] :
       {std::pair{&levels_.repetitions, leaf_->max_repetition}, {&levels_.definitions, leaf_->max_definition}}) {
    if (most == 0) continue;
    size_t start = page_.size();
    page_.append_raw(uint32_t{0});
    write_runs(std::span(*levels).subspan(begin, page_entries_), std::bit_width(most), page_);
    auto size = static_cast<uint32_t>(page_.size() - start - sizeof(uint32_t));
    std::memcpy(page_.data() + start, &size, sizeof size);
  }
}

void ChunkEncoder::end_page(Encoding encoding, bool is_dictionary) {
  size_t bound = ZSTD_compressBound(page_.size());
  if (std::max(bound, page_entries_) > INT32_MAX) {
    throw Error(Error::Kind::kLimit, "a page of the Parquet column '" + leaf_->path[0] + "' would exceed 2 GiB");
  }
  char* compressed = compressed_.room(bound);
  size_t size = ZSTD_compress2(zstd_.get(), compressed, bound, page_.data(), page_.size());
  if (ZSTD_isError(size))
    throw Error(Error::Kind::kIo, std::string("zstd compression failed: ") + ZSTD_getErrorName(size));
  size_t start = out_->size();
  write_page_header({is_dictionary, encoding, page_entries_, page_.size(), size}, *out_);
  summary_.uncompressed_size += out_->size() - start + page_.size();
  out_->append({compressed, size});
  summary_.size += out_->size() - start;
  summary_.encoding = encoding;
  page_.clear();
}

}  // namespace shiftwork::parquet
