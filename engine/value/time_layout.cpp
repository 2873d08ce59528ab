#include "engine/value/time_layout.h"

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

// Extends every layout so far by each spelling of the next item.
class LayoutBuilder {
 public:
  explicit LayoutBuilder(const TimePattern& pattern) : pattern_(pattern) {}

  std::vector<TimeLayout> build() {
    TimeLayout empty;
    empty.spread.fill(0xFF);
    empty.utc = pattern_.says_utc;
    std::vector<TimeLayout> layouts = {empty};
    for (size_t item = 0; item < pattern_.items.size() && !layouts.empty(); ++item) {
      if (repeats_a_field(item)) return {};
      extended_.clear();
      for (const TimeLayout& layout : layouts) extend(layout, item);
      layouts.swap(extended_);
    }
    return layouts;
  }

 private:
  static constexpr uint8_t kMaxFraction = 9;

  bool repeats_a_field(size_t item) {
    constexpr std::string_view kDirectives = "YymbdeaHMSfz", kFields = "YYmmddaHMSfz";
    size_t index = kDirectives.find(pattern_.items[item].directive);
    if (index == std::string_view::npos) return false;
    if (seen_.find(kFields[index]) != std::string::npos) return true;
    seen_ += kFields[index];
    return false;
  }

  // `low` and `high` give each byte's range.
  void add(TimeLayout layout, std::string_view low, std::string_view high) {
    if (layout.size + low.size() > TimeLayout::kMaxSize) return;
    for (size_t i = 0; i < low.size(); ++i, ++layout.size) {
      layout.low[layout.size] = low[i];
      layout.spread[layout.size] = high[i] - low[i];
    }
    extended_.push_back(layout);
  }

  void add_field(TimeLayout layout, uint8_t TimeLayout::*field, std::string_view low, std::string_view high) {
    layout.*field = layout.size;
    add(layout, low, high);
  }

  void extend(const TimeLayout& layout, size_t item) {
    auto [directive, literal] = pattern_.items[item];
    bool digit_follows = pattern_.starts_with_digit(item + 1);
    bool letter_follows = item + 1 < pattern_.items.size() && ascii::is_letter(pattern_.items[item + 1].literal);
    switch (directive) {
      case 0:
        if (literal != '\t') add(layout, {&literal, 1}, {&literal, 1});
        return;
      case 'Y': return add_field(layout, &TimeLayout::year, "1000", "2999");
      case 'y': return add_field(layout, &TimeLayout::short_year, "00", "99");
      case 'm': return add_field(layout, &TimeLayout::month, "00", "19");
      case 'b':
      case 'a':
        if (letter_follows) return;
        return add_field(layout, directive == 'b' ? &TimeLayout::month_name : &TimeLayout::weekday, "AAA", "zzz");
      case 'd':
      case 'e': return add_day(layout, digit_follows);
      case 'H': return add_field(layout, &TimeLayout::hour, "00", "29");
      case 'M': return add_field(layout, &TimeLayout::minute, "00", "59");
      case 'S':
        add_field(layout, &TimeLayout::second, "00", "59");
        if (pattern_.takes_fraction(item) && !digit_follows) add_seconds_with_fraction(layout);
        return;
      case 'f':
        if (!digit_follows) add_fractions(layout, "", "");
        return;
      case 'z': return add_offset(layout);
      default: return;
    }
  }

  void add_day(TimeLayout layout, bool digit_follows) {
    layout.day_units = layout.size + 1;
    add_field(layout, &TimeLayout::day_tens, "00", "39");
    if (digit_follows) return;
    add(layout, " 1", " 9");
    add_field(layout, &TimeLayout::day_units, "1", "9");
  }

  void add_seconds_with_fraction(TimeLayout layout) {
    layout.second = layout.size;
    add_fractions(layout, "00.", "59.");
    add_fractions(layout, "00,", "59,");
  }

  void add_fractions(TimeLayout layout, std::string low, std::string high) {
    layout.fraction = layout.size + low.size();
    for (layout.fraction_size = 1; layout.fraction_size <= kMaxFraction; ++layout.fraction_size) {
      add(layout, low += '0', high += '9');
    }
  }

  void add_offset(TimeLayout layout) {
    layout.offset_minutes = layout.size + 3;
    add_field(layout, &TimeLayout::offset_sign, "+0000", "-1959");
    layout.offset_minutes = layout.size + 4;
    add_field(layout, &TimeLayout::offset_sign, "+00:00", "-19:59");
    layout.utc = true;
    add(layout, "Z", "Z");
  }

  const TimePattern& pattern_;
  std::vector<TimeLayout> extended_;
  std::string seen_;
};

}  // namespace

std::vector<TimeLayout> time_layouts(const TimePattern& pattern) { return LayoutBuilder(pattern).build(); }

}  // namespace shiftwork
