#include "engine/columns/key_cache.h"

#include <bit>

namespace shiftwork {

void KeyCache::clear() {
  keys_.clear();
  texts_.clear();
  slots_.assign(2, {});
  shift_ = 63;
}

void KeyCache::add(uint32_t converter, std::string_view matched, uint32_t member) {
  constexpr size_t kMostKeys = 4096, kLongestKey = 256, kSlotsPerKey = 8, kMostKeysSpread = 48, kTries = 8;
  if (keys_.size() == kMostKeys || matched.size() > kLongestKey) return;
  Key& key = keys_.emplace_back(key_of(converter, matched));
  key.member = member;
  key.entry = static_cast<uint32_t>(texts_.size());
  texts_.emplace_back(matched);
  int shift = std::countl_zero(uint64_t{std::bit_ceil(kSlotsPerKey * keys_.size()) - 1});
  bool is_spread = std::exchange(shift_, shift) == shift ? insert(key) : insert_all();
  // A key that is not at its home costs a mispredicted branch at each use.
  for (size_t tries = 0; !is_spread && keys_.size() <= kMostKeysSpread && tries < kTries; ++tries) {
    multiplier_ *= 0xD1342543DE82EF95;
    is_spread = insert_all();
  }
}

bool KeyCache::insert(const Key& key) {
  size_t home = home_of(key), at = home;
  while (slots_[at].member != kNone) ++at;
  slots_[at] = key;
  return at == home;
}

bool KeyCache::insert_all() {
  size_t homes = size_t{1} << (64 - shift_);
  slots_.assign(homes + homes / 4, {});
  bool is_spread = true;
  for (const Key& key : keys_) is_spread &= insert(key);
  return is_spread;
}

}  // namespace shiftwork
