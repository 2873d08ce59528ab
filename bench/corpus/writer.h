// Appends random values to a text. A seed gives the same bytes with every compiler and library: the arithmetic is on
// integers alone, and no expression draws twice where the language leaves the order open.
#pragma once

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace corpus {

// The finaliser of SplitMix64. It also gives a client or a product the same details wherever it appears.
constexpr uint64_t scramble(uint64_t value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

class Writer {
 public:
  explicit Writer(uint64_t seed) : state_(scramble(seed)) {
    while (vocabulary_.size() < size_t{1} << kVocabularyBits) {
      for (uint64_t left = between(1, vocabulary_.size() < 64 ? 2 : 4); left > 0; --left) {
        one_of({"b", "c", "d", "f", "g", "h", "l", "m", "n", "p", "r", "s", "t", "v", "st", "tr"});
        one_of({"a", "e", "i", "o", "u", "er", "an", "ou"});
      }
      vocabulary_.push_back(text);
      text.clear();
    }
  }

  uint64_t bits() { return scramble(state_ += 0x9e3779b97f4a7c15); }
  uint64_t below(uint64_t limit) { return ((bits() >> 32) * limit) >> 32; }
  uint64_t between(uint64_t least, uint64_t most) { return least + below(most - least + 1); }
  bool percent(uint64_t share) { return below(100) < share; }
  // Below 2^width, and of every magnitude equally often: few values are common and most are rare.
  uint64_t skewed(uint64_t width) {
    uint64_t magnitude = between(1, width);
    return bits() >> (64 - magnitude);
  }

  Writer& put(std::string_view piece) {
    text += piece;
    return *this;
  }
  Writer& one_of(std::initializer_list<std::string_view> choices) {
    return put(choices.begin()[below(choices.size())]);
  }
  Writer& number(uint64_t value, size_t width = 0, int base = 10) {
    char digits[20];
    size_t size = std::to_chars(digits, std::end(digits), value, base).ptr - digits;
    text.append(std::max(width, size) - size, '0');
    return put({digits, size});
  }
  Writer& hex(size_t digits) { return number(bits() >> (64 - 4 * digits), digits, 16); }
  Writer& price() { return number(skewed(12)).put(".").number(below(100), 2); }
  Writer& word_for(uint64_t key) { return put(vocabulary_[key % vocabulary_.size()]); }
  Writer& word() { return word_for(skewed(kVocabularyBits)); }
  Writer& words(uint64_t most, std::string_view separator = " ") {
    for (uint64_t left = below(most); left > 0; --left) word().put(separator);
    return word();
  }
  Writer& address_of(uint64_t client) {
    uint64_t octets = scramble(client + 1);
    number(1 + octets % 223);
    for (int shift : {16, 24, 32}) put(".").number((octets >> shift) & 255);
    return *this;
  }
  Writer& address() { return address_of(skewed(22)); }

  // Starts the next record, a little later than the last.
  void advance() {
    ++records;
    milliseconds_ += skewed(11);
  }
  // The running time. %Y %m %b %a %d %T %s are as in strftime, and %f is the milliseconds.
  Writer& now(std::string_view format, uint64_t days_later = 0) {
    constexpr std::string_view kMonths = "JanFebMarAprMayJunJulAugSepOctNovDec", kDays = "ThuFriSatSunMonTueWed";
    uint64_t seconds = milliseconds_ / 1000;
    std::chrono::year_month_day date{std::chrono::sys_days{std::chrono::days(seconds / 86400 + days_later)}};
    size_t month = static_cast<unsigned>(date.month());
    for (size_t at = 0; at < format.size(); ++at) {
      switch (format[at] == '%' ? format[++at] : '\0') {
        case 'Y': number(static_cast<int>(date.year())); break;
        case 'm': number(month, 2); break;
        case 'b': put(kMonths.substr(3 * (month - 1), 3)); break;
        case 'a': put(kDays.substr(3 * ((seconds / 86400 + days_later) % 7), 3)); break;
        case 's': number(seconds); break;
        case 'd': number(static_cast<unsigned>(date.day()), 2); break;
        case 'T':
          number(seconds / 3600 % 24, 2).put(":").number(seconds / 60 % 60, 2).put(":").number(seconds % 60, 2);
          break;
        case 'f': number(milliseconds_ % 1000, 3); break;
        default: text += format[at];
      }
    }
    return *this;
  }

  std::string text;
  uint64_t records = 0;

 private:
  static constexpr uint64_t kVocabularyBits = 14;

  uint64_t state_;
  uint64_t milliseconds_ = 1'709'251'200'000;  // 1 March 2024
  std::vector<std::string> vocabulary_;
};

}  // namespace corpus
