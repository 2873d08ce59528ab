#include "engine/parquet/run_length.h"

#include <algorithm>
#include <array>
#include <bit>

#include "engine/parquet/thrift.h"

namespace shiftwork::parquet {
namespace {

constexpr size_t kGroup = 8, kShortestRun = 32;

size_t groups_of(size_t values) { return (values + kGroup - 1) / kGroup; }

template <class Value>
bool starts_run(std::span<const Value> values) {
  if (values.size() < kShortestRun) return false;
  Value differences = 0;
  for (size_t i = 0; i < kShortestRun; ++i) differences |= values[i] ^ values[0];
  return differences == 0;
}

void pack_values(std::span<const uint8_t> values, int width, ByteBuffer& out) { pack_bits(values, width, out); }

void pack_values(std::span<const uint32_t> values, int width, ByteBuffer& buffer) {
  size_t size = groups_of(values.size()) * width, count = values.size();
  auto* out = reinterpret_cast<uint8_t*>(buffer.room(size + count + 8));
  const uint32_t* in = values.data();
  if (width < 8) {
    for (size_t i = 0; i < count; ++i) out[size + 8 + i] = static_cast<uint8_t>(in[i]);
    return pack_bits(std::span<const uint8_t>(out + size + 8, count), width, buffer);
  }
  std::memset(out + size - width, 0, width);
  if (width == 8) {
    for (size_t i = 0; i < count; ++i) out[i] = static_cast<uint8_t>(in[i]);
  } else {
    for (size_t i = 0; i < count; ++i) std::memcpy(out + i * (width / 8), in + i, 4);
  }
  buffer.set_end(buffer.end() + size);
}

template <class Value>
void write_hybrid(std::span<const Value> values, int width, ByteBuffer& out) {
  while (!values.empty()) {
    size_t count = 0;
    if (starts_run(values)) {
      while (starts_run(values.subspan(count)) && values[count] == values[0]) count += kShortestRun;
      while (count < values.size() && values[count] == values[0]) ++count;
      write_varint(out, count << 1);
      out.append({reinterpret_cast<const char*>(values.data()), static_cast<size_t>(width + 7) / 8});
    } else {
      while (count < values.size() && !starts_run(values.subspan(count))) count += kShortestRun;
      count = std::min(count, values.size());
      write_varint(out, groups_of(count) << 1 | 1);
      pack_values(values.first(count), width, out);
    }
    values = values.subspan(count);
  }
}

uint64_t zigzag(int64_t value) { return static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(value >> 63); }

// Writes up to eight bytes too many.
void pack_words(const uint64_t* values, size_t count, unsigned width, char* out) {
  uint64_t pending = 0;
  unsigned bits = 0;
  for (size_t i = 0; i < count; ++i) {
    pending |= values[i] << bits;
    bits += width;
    std::memcpy(out, &pending, 8);
    out += bits / 8;
    pending >>= bits & ~7U;
    bits %= 8;
  }
}

}  // namespace

// Eight values are one word, whose neighbouring parts are joined three times over.
void pack_bits(std::span<const uint8_t> values, int width, ByteBuffer& buffer) {
  char* out = buffer.room(groups_of(values.size()) * width + 8);
  for (size_t i = 0; i < values.size(); i += kGroup, out += width) {
    uint64_t word = 0;
    if (i + kGroup <= values.size()) {
      std::memcpy(&word, &values[i], kGroup);
    } else {
      std::memcpy(&word, &values[i], values.size() - i);
    }
    word = (word & 0x00FF00FF00FF00FF) | (word & 0xFF00FF00FF00FF00) >> (8 - width);
    word = (word & 0x0000FFFF0000FFFF) | (word & 0xFFFF0000FFFF0000) >> (16 - 2 * width);
    word = (word & 0x00000000FFFFFFFF) | (word & 0xFFFFFFFF00000000) >> (32 - 4 * width);
    std::memcpy(out, &word, 8);
  }
  buffer.set_end(out);
}

void write_runs(std::span<const uint8_t> values, int width, ByteBuffer& out) { write_hybrid(values, width, out); }
void write_runs(std::span<const uint32_t> values, int width, ByteBuffer& out) { write_hybrid(values, width, out); }

void write_differences(std::span<const int64_t> values, ByteBuffer& buffer) {
  constexpr size_t kMiniblock = 32, kMiniblocks = 4, kBlock = kMiniblock * kMiniblocks;
  for (uint64_t number : {kBlock, kMiniblocks, values.size()}) write_varint(buffer, number);
  write_varint(buffer, zigzag(values.empty() ? 0 : values[0]));
  std::array<uint64_t, kBlock> rises{};
  for (size_t first = 1; first < values.size(); first += kBlock) {
    size_t count = std::min(kBlock, values.size() - first);
    const int64_t* block = values.data() + first;
    int64_t least = INT64_MAX;
    for (size_t i = 0; i < count; ++i) least = std::min(least, block[i] - *(block + i - 1));
    for (size_t i = 0; i < count; ++i) rises[i] = block[i] - *(block + i - 1) - least;
    std::fill(rises.begin() + count, rises.end(), 0);
    write_varint(buffer, zigzag(least));
    char *widths = buffer.room(kMiniblocks + sizeof rises + 8), *out = widths + kMiniblocks;
    for (size_t part = 0; part < kMiniblocks; ++part) {
      const uint64_t* packed = &rises[part * kMiniblock];
      uint64_t all = 0;
      for (size_t i = 0; i < kMiniblock; ++i) all |= packed[i];
      unsigned width = std::bit_width(all);
      widths[part] = static_cast<char>(width);
      if (width > 0) pack_words(packed, kMiniblock, width, out);
      out += width * kMiniblock / 8;
    }
    buffer.set_end(out);
  }
}

}  // namespace shiftwork::parquet
