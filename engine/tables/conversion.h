// How matched text becomes a value: the `as` clause of a token or the `%as` of an alternative.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace shiftwork {

// The steps run in the order of the members.
struct Conversion {
  enum class Type : uint8_t {
    kText,
    kInt,
    kFloat,
    kNumber,  // a JSON number, kept as typed
    kBool,
    kNull,
    kTrue,  // whatever the text
    kTime,
  };
  enum class Escapes : uint8_t {
    kNone,
    kBackslash,  // a backslash before one of `escaped` is dropped; other escapes stay as typed
    kJson,
    kDoubled,   // the quote, written twice
    kNewlines,  // CRLF and CR become LF
    kXml,       // the same, and predefined and numeric entities; a byte of `escaped` becomes a space
    kC,         // C's, with \u and \U
    kBreaks,    // as kBackslash, and \n and \r are line breaks
    kJoined,    // join(N): each line break is dropped, and the `joined_words` after it
    kPrefixed,  // as kBackslash, with the first of `escaped` in its place, and also in text without quotes
  };

  uint16_t trim_front = 0, trim_back = 0;   // trim(F, B): bytes dropped
  std::string strip_front, strip_back;      // strip("F", "B"): runs of these bytes dropped
  std::vector<std::string> null_spellings;  // null("-", ...)
  uint8_t quote = 0;                        // unquote('"'): dropped where it encloses the text
  Escapes escapes = Escapes::kNone;         // unescape(...); with a quote, only text that had it is unescaped
  std::string escaped;
  uint8_t joined_words = 0;
  Type type = Type::kText;
  std::vector<std::string> time_formats;  // time("%F %T", ...): the first that fits
  bool decimal_comma = false;             // for floats: a comma may stand for the point
  int64_t divisor = 0, modulus = 0;       // div(N), mod(N), for integers; 0 is none
  uint8_t base = 10;                      // int(N): 2, 8 and 16 may have their prefix

  // Whether some text does not convert, which rejects its record.
  bool fallible() const { return type != Type::kText && type != Type::kNull && type != Type::kTrue; }
  // Whether the value is just the decimal integer that the text spells.
  bool is_plain_integer() const { return type == Type::kInt && base == 10 && divisor == 0 && modulus == 0; }
  bool operator==(const Conversion&) const = default;

  template <class Archive>
  void stored(Archive& archive) {
    archive(trim_front, trim_back, strip_front, strip_back, null_spellings, quote, escapes, escaped, type, time_formats,
            decimal_comma, divisor, modulus);
    if (archive.version() >= 2) archive(joined_words, base);
  }
};

}  // namespace shiftwork
