#include "engine/parquet/dictionary.h"

#include <xxhash.h>

#include <bit>

#include "shiftwork/error.h"

namespace shiftwork::parquet {

uint32_t Dictionary::hash_of(std::string_view value) {
  return static_cast<uint32_t>(XXH3_64bits(value.data(), value.size()));
}

void Dictionary::reserve(size_t count, size_t bytes) {
  slots_.resize(std::bit_ceil(kSlotsPerValue * count + 8));
  entries_.reserve(count);
  bytes_.room(bytes);
}

uint32_t Dictionary::add(Slot& slot, std::string_view value, uint32_t hash) {
  constexpr size_t kMostBytes = 1 << 30;
  if (bytes_.size() + value.size() > kMostBytes) {
    throw Error(Error::Kind::kLimit, "a Parquet column takes at most 1 GiB of text at once");
  }
  uint32_t id = size();
  slot = {hash, id};
  entries_.push_back({static_cast<uint32_t>(bytes_.size()), static_cast<uint32_t>(value.size()), hash});
  bytes_.append(value);
  if (kSlotsPerValue * entries_.size() <= slots_.size()) return id;

  slots_.assign(2 * slots_.size(), Slot{});
  for (uint32_t old = 0; old <= id; ++old) {
    size_t i = entries_[old].hash;
    while (slots_[i & (slots_.size() - 1)].id != kAbsent) ++i;
    slots_[i & (slots_.size() - 1)] = {entries_[old].hash, old};
  }
  return id;
}

}  // namespace shiftwork::parquet
