#include "engine/parquet/dictionary.h"

#include <xxhash.h>

#include <bit>
#include <cstring>
#include <type_traits>
#include <utility>

namespace shiftwork::parquet {
namespace {

constexpr size_t kFirstSlots = 1024, kSlotsPerValue = 4, kLargestDictionary = 8 << 20;

size_t size_of(int64_t) { return 8; }
size_t size_of(std::string_view text) { return text.size(); }

uint64_t word_of(int64_t number) { return number; }
uint64_t word_of(std::string_view text) {
  if (text.size() > 8) return XXH3_64bits(text.data(), text.size());
  uint64_t word = 0;
  std::memcpy(&word, text.data(), 8);
  return text.empty() ? 0 : word << (64 - 8 * text.size());
}

size_t home_of(uint64_t word, int shift) { return (word ^ word >> 32) * 0x9E3779B97F4A7C15 >> shift; }

}  // namespace

bool Dictionary::build(std::span<const int64_t> values) { return number_all(values); }
bool Dictionary::build(std::span<const std::string_view> values) { return number_all(values); }

template <class Value>
bool Dictionary::number_all(std::span<const Value> values) {
  slots_.assign(kFirstSlots, {});
  shift_ = std::countl_zero(uint64_t{kFirstSlots - 1});
  firsts_.clear();
  count_ = values.size();
  if (ids_.size() < count_) ids_.resize(count_);
  size_t bytes = 0;
  // The share of new values must fall as more are seen: to 7/8 of the first 2,048, and to a half from 16,384 on.
  for (size_t i = 0, stop = 2048, eighths = 7; i < values.size();
       stop *= 2, eighths = std::max<size_t>(eighths - 1, 4)) {
    for (size_t end = std::min(stop, values.size()); i < end; ++i) {
      const Value value = values[i];
      Slot wanted{word_of(value), static_cast<uint32_t>(size_of(value))};
      size_t at = home_of(wanted.word, shift_);
      for (;; at = (at + 1) & (slots_.size() - 1)) {
        const Slot& slot = slots_[at];
        if (slot.id == kFree) break;
        if (slot.word == wanted.word && slot.size == wanted.size &&
            (wanted.size <= 8 || values[firsts_[slot.id]] == value)) [[likely]] {
          break;
        }
      }
      if ((ids_[i] = slots_[at].id) != kFree) [[likely]]
        continue;
      ids_[i] = wanted.id = static_cast<uint32_t>(firsts_.size());
      slots_[at] = wanted;
      firsts_.push_back(static_cast<uint32_t>(i));
      if ((bytes += wanted.size) > kLargestDictionary) return false;
      if (kSlotsPerValue * firsts_.size() > slots_.size()) grow();
    }
    if (8 * firsts_.size() > eighths * i) return false;
  }
  return !values.empty() && 2 * firsts_.size() <= values.size();
}

void Dictionary::grow() {
  shift_ -= 2;
  for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
    if (slot.id == kFree) continue;
    size_t at = home_of(slot.word, shift_);
    while (slots_[at].id != kFree) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = slot;
  }
}

}  // namespace shiftwork::parquet
