#include "engine/parquet/column_chunk.h"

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

// Most texts are told from the bounds by their first sixteen bytes, as a number that orders as they do.
struct TextBounds {
  __extension__ using Prefix = unsigned __int128;

  [[gnu::always_inline]] void add(std::string_view text) {
    auto [head, tail] = plain::first_words(text);
    Prefix prefix = Prefix{__builtin_bswap64(head)} << 64 | __builtin_bswap64(tail);
    if (prefix <= low && (prefix < low || !least || text < *least)) [[unlikely]]
      std::tie(least, low) = std::pair(text, prefix);
    if (prefix >= high && (prefix > high || !most || text > *most)) [[unlikely]]
      std::tie(most, high) = std::pair(text, prefix);
  }

  std::optional<std::string_view> least, most;
  Prefix low = ~Prefix{0}, high = 0;
};

// The bytes of a chunk's texts, which lie end to end in each range.
class TextBytes {
 public:
  explicit TextBytes(std::span<const LeafRange> ranges) : next_(ranges.data()) {}

  void move_to(ByteBuffer& out, size_t count) {
    while (count > rest_.size()) {
      out.append(rest_);
      count -= rest_.size();
      auto [array, begin, end] = *next_++;
      rest_ = array->values.view().substr(array->offset(begin), array->offset(end) - array->offset(begin));
    }
    out.append(rest_.substr(0, count));
    rest_.remove_prefix(count);
  }

 private:
  const LeafRange* next_;
  std::string_view rest_;
};

}  // namespace

TrialSizes ChunkEncoder::try_efforts(const Leaf& leaf, std::span<const RowRange> rows) {
  ByteBuffer unused;
  trial_.emplace();
  write(leaf, rows, Effort::kMatches, unused);
  return std::exchange(trial_, std::nullopt).value_or(TrialSizes{});
}

ChunkSummary ChunkEncoder::write(const Leaf& leaf, std::span<const RowRange> rows, Effort effort, ByteBuffer& out) {
  leaf_ = &leaf;
  effort_ = effort;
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
  if (values.size() < summary_.entries) values.resize(summary_.entries);
  Value* out = values.data();
  for (const LeafRange& range : levels_.ranges) {
    auto value_at = read(*range.array);
    if (range.array->null_count == 0) {
      for (size_t row = range.begin, end = range.end; row < end; ++row) *out++ = value_at(row);
    } else {
      all_present(range, [&](size_t row) { return *out++ = value_at(row), true; });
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
  if (!(is_narrow && run_on(values, range)) && dictionary_.build(values)) return write_number_dictionary(width);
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
  dictionary_.build(values) ? write_number_dictionary(8) : write_plain_numbers(values, 8);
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
  size_t count = 0;
  for (const LeafRange& range : levels_.ranges) {
    if (range.begin == 0 && range.end == range.array->length) {
      count += range.end - range.array->null_count;
    } else {
      all_present(range, [&](size_t) { return ++count, true; });
    }
  }
  summary_.nulls = summary_.entries - count;
  if (count == 0) return write_plain_numbers({}, 0);
  TextBounds bounds;
  if (dictionary_.build(levels_.ranges, count)) {
    for (std::string_view text : dictionary_.texts()) {
      bounds.add(text);
      page_.append_raw(static_cast<uint32_t>(text.size()));
      page_.append(text);
    }
    write_indices(dictionary_.texts().size());
  } else {
    if (numbers_.size() < count) numbers_.resize(count);
    int64_t* size = numbers_.data();
    all_texts(levels_.ranges, [&](std::string_view text) {
      bounds.add(text);
      *size++ = static_cast<int64_t>(text.size());
      return true;
    });
    write_text_pages({numbers_.data(), count});
  }
  if (!bounds.least || !bounds.most || std::max(bounds.least->size(), bounds.most->size()) > kLongestStatistic) return;
  summary_.min = bounds.least;
  summary_.max = bounds.most;
}

// The sizes, and then all the bytes. A page ends only where a row does.
void ChunkEncoder::write_text_pages(std::span<const int64_t> sizes) {
  const uint8_t *definitions = levels_.definitions.data(), *repetitions = levels_.repetitions.data();
  const uint8_t present = leaf_->max_definition;
  TextBytes texts(levels_.ranges);
  for (size_t entry = 0; entry < summary_.entries;) {
    size_t first_entry = entry, count = 0, bytes = 0;
    while (count < sizes.size() && bytes < kTextPageBytes) bytes += sizes[count++];
    if (count < sizes.size()) {
      // So many entries hold at most the values that are left to pass.
      for (size_t left = count, step = 0; left > 0; entry += step) {
        step = left;
        left -= std::count(definitions + entry, definitions + entry + step, present);
      }
      for (; leaf_->max_repetition > 0 && entry < summary_.entries && repetitions[entry] != 0; ++entry) {
        if (definitions[entry] == present) bytes += sizes[count++];
      }
    }
    if (count == sizes.size()) entry = summary_.entries;
    start_page(first_entry, entry);
    write_differences(sizes.first(count), page_);
    texts.move_to(page_, bytes);
    end_page(kDeltaLengthByteArray);
    sizes = sizes.subspan(count);
  }
}

void ChunkEncoder::write_plain_numbers(std::span<const int64_t> values, size_t width) {
  start_page();
  char* out = page_.room(values.size() * width + 8);
  for (int64_t value : values) out = static_cast<char*>(std::memcpy(out, &value, 8)) + width;
  page_.set_end(out);
  end_page(kPlain);
}

void ChunkEncoder::write_number_dictionary(size_t width) {
  for (const int64_t& value : dictionary_.numbers()) page_.append({reinterpret_cast<const char*>(&value), width});
  write_indices(dictionary_.numbers().size());
}

// The page holds the dictionary's values.
void ChunkEncoder::write_indices(size_t distinct) {
  page_entries_ = distinct;
  end_page(kPlain, true);
  summary_.dictionary_size = summary_.size;
  // Whole bytes let zstd code skewed indices by their frequency.
  int width = std::max(1, static_cast<int>(std::bit_width(distinct - 1)));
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
  // Compression adds less than this share.
  if (std::max(page_.size() + page_.size() / 128, page_entries_) > INT32_MAX) {
    throw Error(Error::Kind::kLimit, "a page of the Parquet column '" + leaf_->path[0] + "' would exceed 2 GiB");
  }
  if (trial_) {
    trial_->plain += page_.size();
    trial_->with_bytes += compressor_.compress(page_.view(), Effort::kBytes).size();
  }
  std::string_view compressed = compressor_.compress(page_.view(), effort_);
  if (trial_) trial_->with_matches += compressed.size();
  size_t start = out_->size();
  write_page_header({is_dictionary, encoding, page_entries_, page_.size(), compressed.size()}, *out_);
  summary_.uncompressed_size += out_->size() - start + page_.size();
  out_->append(compressed);
  summary_.size += out_->size() - start;
  summary_.encoding = encoding;
  page_.clear();
}

}  // namespace shiftwork::parquet
