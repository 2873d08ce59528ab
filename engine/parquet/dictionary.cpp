#include "engine/parquet/dictionary.h"

#include <xxhash.h>

#include <bit>

#include "engine/types/plain_text.h"

namespace shiftwork::parquet {
namespace {

// These stay in the first-level cache, and serve until a quarter are used. The next are enough for any dictionary.
constexpr size_t kFirstSlots = 8192;

size_t home_of(uint64_t word, int shift) { return (word ^ word >> 32) * 0x9E3779B97F4A7C15 >> shift; }

}  // namespace

void Dictionary::start(size_t count) {
  count_ = count;
  text_bytes_ = 0;
  slots_.assign(kFirstSlots, 0);
  shift_ = std::countl_zero(uint64_t{slots_.size() - 1});
  if (ids_.size() < count) ids_.resize(count);
  numbers_.clear();
  keys_.clear();
  texts_.clear();
}

// The share of new values must fall as more are seen: to 7/8 of the first 2,048, and to a half from 16,384 on. Short
// values gain less, and there it must fall to a quarter.
bool Dictionary::has_room_for(size_t distinct, size_t seen) const {
  constexpr int kFirstStopBits = 11;
  int bits = std::max(kFirstStopBits, static_cast<int>(std::bit_width(seen))), stop = bits - kFirstStopBits;
  bool are_short = text_bytes_ <= 12 * distinct;
  size_t eighths = stop < 3 ? 7 - stop : are_short ? std::max(2, 6 - stop) : 4;
  return 8 * distinct <= eighths << bits && 2 * distinct <= count_;
}

template <class Word>
void Dictionary::enter_last(size_t distinct, size_t slot, Word word_of) {
  slots_[slot] = static_cast<uint32_t>(distinct);
  if (distinct != kFirstSlots / 4 || count_ <= kFirstSlots) return;
  slots_.assign(std::bit_ceil(count_), 0);
  shift_ = std::countl_zero(uint64_t{slots_.size() - 1});
  for (uint32_t id = 0; id < distinct; ++id) {
    size_t at = home_of(word_of(id), shift_);
    while (slots_[at] != 0) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = id + 1;
  }
}

[[gnu::noinline]] bool Dictionary::add_number(int64_t number, size_t slot, size_t seen) {
  numbers_.push_back(number);
  enter_last(numbers_.size(), slot, [&](uint32_t id) { return numbers_[id]; });
  return has_room_for(numbers_.size(), seen);
}

bool Dictionary::build(std::span<const int64_t> values) {
  start(values.size());
  uint32_t* ids = ids_.data();
  for (size_t i = 0; i < values.size(); ++i) {
    size_t at = home_of(values[i], shift_);
    while (slots_[at] != 0 && numbers_[slots_[at] - 1] != values[i]) at = (at + 1) & (slots_.size() - 1);
    bool is_new = slots_[at] == 0;
    ids[i] = is_new ? static_cast<uint32_t>(numbers_.size()) : slots_[at] - 1;
    if (is_new && !add_number(values[i], at, i)) return false;
  }
  return !values.empty();
}

[[gnu::noinline]] bool Dictionary::add_text(Key key, std::string_view text, size_t slot, size_t seen) {
  constexpr size_t kLargestDictionary = 8 << 20;
  keys_.push_back(key);
  texts_.push_back(text);
  enter_last(keys_.size(), slot, [&](uint32_t id) { return keys_[id].word(); });
  return (text_bytes_ += text.size()) <= kLargestDictionary && has_room_for(keys_.size(), seen);
}

bool Dictionary::build(std::span<const LeafRange> ranges, size_t count) {
  start(count);
  uint32_t* id = ids_.data();
  return count > 0 && all_texts(ranges, [&](std::string_view text) {
           auto [head, tail] = plain::first_words(text);
           bool is_long = text.size() >= 16;
           Key key =
               is_long ? Key{XXH3_64bits(text.data(), text.size()), UINT64_MAX} : Key{head, tail | text.size() << 56};
           size_t at = home_of(key.word(), shift_);
           for (; slots_[at] != 0; at = (at + 1) & (slots_.size() - 1)) {
             uint32_t known = slots_[at] - 1;
             if (((keys_[known].head ^ key.head) | (keys_[known].tail ^ key.tail)) == 0 &&
                 (!is_long || texts_[known] == text)) [[likely]] {
               *id++ = known;
               return true;
             }
           }
           *id = static_cast<uint32_t>(keys_.size());
           return add_text(key, text, at, id++ - ids_.data());
         });
}

}  // namespace shiftwork::parquet
