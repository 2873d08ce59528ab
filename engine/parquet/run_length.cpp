#include "engine/parquet/run_length.h"

#include "engine/parquet/thrift.h"

namespace shiftwork::parquet {
namespace {

constexpr size_t kGroup = 8, kShortestRun = 32;

size_t groups_of(size_t values) { return (values + kGroup - 1) / kGroup; }

bool starts_run(std::span<const uint32_t> values) {
  if (values.size() < kShortestRun) return false;
  uint32_t differences = 0;
  for (size_t i = 0; i < kShortestRun; ++i) differences |= values[i] ^ values[0];
  return differences == 0;
}

}  // namespace

void pack_bits(std::span<const uint32_t> values, int width, ByteBuffer& buffer) {
  size_t size = groups_of(values.size()) * width;
  char* out = buffer.room(size + 8);
  std::memset(out, 0, size);
  buffer.set_end(out + size);
  uint64_t pending = 0;
  unsigned bits = 0;
  for (uint64_t value : values) {
    pending |= value << bits;
    bits += width;
    std::memcpy(out, &pending, 8);
    out += bits / 8;
    pending >>= bits & ~7U;
    bits %= 8;
  }
}

void write_runs(std::span<const uint32_t> values, int width, ByteBuffer& out) {
  while (!values.empty()) {
    size_t count = 0;
    if (starts_run(values)) {
      while (count < values.size() && values[count] == values[0]) ++count;
      write_varint(out, count << 1);
      out.append({reinterpret_cast<const char*>(values.data()), static_cast<size_t>(width + 7) / 8});
    } else {
      while (count < values.size() && !starts_run(values.subspan(count))) count += kShortestRun;
      count = std::min(count, values.size());
      write_varint(out, groups_of(count) << 1 | 1);
      pack_bits(values.first(count), width, out);
    }
    values = values.subspan(count);
  }
}

}  // namespace shiftwork::parquet
