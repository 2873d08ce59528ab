// A Conversion made ready to run.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/tables/conversion.h"
#include "engine/value/characters.h"
#include "engine/value/scalar.h"

namespace shiftwork {

class TimeReader;
class TimeZone;

// What completes a time that lacks a zone or a year. One that stays incomplete is checked and kept as text.
struct TimeOptions {
  std::shared_ptr<const TimeZone> zone;
  std::optional<int> year;
  // The log's twelve months start on this date, in `year` or the one before. Earlier dates fall in the next year.
  int first_month = 1, first_day = 1;
  bool starts_a_year_early = false;
};

// Immutable, so workers share it.
class Converter {
 public:
  Converter(const Conversion& conversion, const TimeOptions& time);

  const Conversion& conversion() const { return conversion_; }
  // As --null does, without a change to conversion(). With its quotes, if quoted text is meant.
  void add_null_spelling(const std::string& spelling);
  // Whether every value is its matched text.
  bool is_identity() const { return conversion_ == Conversion{} && null_spellings_.empty(); }
  // False for an integer whose value is not what its digits spell in decimal.
  bool keeps_digits() const { return keeps_digits_; }
  // Whether matched text converts. It may read kPadding bytes past the text.
  inline bool check(std::string_view matched) const;
  // Why check() failed, as a reject's message.
  std::string explain(std::string_view matched) const;
  // Converts text that passed check(). The result borrows from `matched` or from `scratch`.
  Scalar convert(std::string_view matched, std::string& scratch) const;

  // Matched text after the steps that only narrow it: trim, strip, null and unquote.
  struct Peeled {
    std::string_view text;
    bool null = false;
    bool may_have_escapes = false;  // each would start with escape_lead(), or in XML with a CR
  };
  inline Peeled peel(std::string_view matched) const;
  // The usual cases of peel(), for tight loops. It narrows `text`, to nothing of use unless it gives kText.
  enum class Quick : uint8_t { kText, kNull, kUnsure };
  inline Quick peel_quickly(std::string_view& text) const;
  char escape_lead() const { return escape_lead_; }
  // Sixteen times over.
  using Leads = int8_t __attribute__((vector_size(16)));
  Leads escape_leads() const { return escape_leads_; }
  // The peeled text with its escapes resolved, whatever the type.
  std::string_view unescaped(const Peeled& peeled, std::string& scratch) const;
  // Null unless the type is a time.
  const TimeReader* time_reader() const { return time_.get(); }

 private:
  // The last two are of a text's first byte.
  enum ByteRole : uint8_t { kStripFront = 1, kStripBack = 2, kNullSpelling = 4, kQuote = 8, kNeedsPeeling = 16 };

  static std::string_view without_minus(std::string_view text) {
    text.remove_prefix(text.starts_with('-'));
    return text;
  }
  bool has_role(char byte, ByteRole role) const { return (roles_[static_cast<uint8_t>(byte)] & role) != 0; }
  bool is_null_spelling(std::string_view text) const;
  // A key keeps its text.
  Peeled peel_null(std::string_view text) const {
    if (!quotes_nulls_ || text.size() < 2 || text[0] != static_cast<char>(conversion_.quote))
      return {text, true, false};
    return {text.substr(1, text.size() - 2), true, conversion_.escapes != Conversion::Escapes::kNone};
  }
  bool check_time(std::string_view text) const;
  bool check_fully(std::string_view matched) const;

  Conversion conversion_;
  uint32_t trimmed_ = 0;
  uint32_t null_size_limit_ = 0;  // every null spelling is shorter
  bool strips_ = false, keeps_digits_ = true, quotes_nulls_ = false;
  char escape_lead_ = 0;
  Leads escape_leads_{};
  std::array<uint8_t, 256> roles_{};
  std::shared_ptr<const TimeReader> time_;
  std::vector<std::string> null_spellings_;
};

// In quotes, and cut if it is long, for a message.
std::string quoted_excerpt(std::string_view text);

[[gnu::always_inline]] inline Converter::Peeled Converter::peel(std::string_view matched) const {
  const char *begin = matched.data(), *end = begin;
  if (matched.size() >= trimmed_) {
    begin += conversion_.trim_front;
    end += matched.size() - conversion_.trim_back;
  }
  if (strips_) {
    while (begin != end && has_role(*begin, kStripFront)) ++begin;
    while (begin != end && has_role(end[-1], kStripBack)) --end;
  }
  std::string_view text(begin, end - begin);
  if (text.size() < null_size_limit_ && (text.size() == 1 ? has_role(*begin, kNullSpelling) : is_null_spelling(text))) {
    return peel_null(text);
  }
  if (auto quote = static_cast<char>(conversion_.quote)) {
    if (text.size() < 2 || *begin != quote || end[-1] != quote)
      return {text, false, conversion_.escapes == Conversion::Escapes::kPrefixed};
    text = {begin + 1, text.size() - 2};
  }
  return {text, false, conversion_.escapes != Conversion::Escapes::kNone};
}

[[gnu::always_inline]] inline Converter::Quick Converter::peel_quickly(std::string_view& text) const {
  if (text.size() <= trimmed_) return Quick::kUnsure;
  text = {text.data() + conversion_.trim_front, text.size() - trimmed_};
  uint8_t role = roles_[static_cast<uint8_t>(text[0])];
  if (role == 0) return Quick::kText;
  if (role == kQuote && text.size() > 2 && text.back() == text[0]) {
    text = {text.data() + 1, text.size() - 2};
    return Quick::kText;
  }
  return role != kNullSpelling ? Quick::kUnsure : text.size() == 1 ? Quick::kNull : Quick::kText;
}

[[gnu::always_inline]] inline bool Converter::check(std::string_view matched) const {
  Peeled peeled = peel(matched);
  if (peeled.null) return true;
  switch (conversion_.type) {
    case Conversion::Type::kInt:
      return (conversion_.base == 10 && ascii::is_short_digit_run(without_minus(peeled.text))) || check_fully(matched);
    case Conversion::Type::kFloat: return ascii::is_short_decimal(without_minus(peeled.text)) || check_fully(matched);
    case Conversion::Type::kNumber: return ascii::is_short_plain_integer(peeled.text) || check_fully(matched);
    case Conversion::Type::kTime: return peeled.may_have_escapes ? check_fully(matched) : check_time(peeled.text);
    default: return check_fully(matched);
  }
}

}  // namespace shiftwork
