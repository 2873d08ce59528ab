// What inference finds: a row of columns, and perhaps a message after them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/infer/prefixes.h"

namespace shiftwork::inference {

// What stands between a value and the next.
struct Gap {
  std::string name;   // of its token, where it is one
  std::string regex;  //
  std::string bytes;  // that it can hold
  std::string loose;  // a regex that also takes plain spaces; empty where the gap must be there
};

// One token: a value with what surrounds it.
struct Piece {
  std::string name;
  std::string value;  // a regex
  std::string conversion;
  std::string open, close;  // literal text
  Gap gap;
  // The value may end in any byte, so the gap is a token of its own and is not stripped off.
  bool is_enclosed = false;
  bool is_phrase = false;  // `value` is of one word, and any follow at which `unless` does not stand
  std::string unless;      // a regex for text at whose start the piece does not stand

  std::string opening_regex() const;
  std::string closing_regex() const;
  // With the value as its first group.
  std::string regex() const;
};

struct Column {
  enum class Kind : uint8_t {
    kTime,
    kLevel,
    kTag,       // name[pid]
    kRequest,   // "GET /path HTTP/1.1"
    kEnclosed,  // text in brackets or quotes
    kKeyed,     // key=value
    kAddress,
    kNumber,
    kName,   // a.b.C, or file.c:12
    kCell,   // text up to a delimiter
    kLabel,  // a word before a colon or a dash, or in a padded column
    kCode,   // a word that no sentence would have
    kWord,
  };
  enum class Presence : uint8_t {
    kAlways,
    kOptional,
    kOrMessage,  // where it is missing, the message starts
  };

  Kind kind = Kind::kWord;
  std::vector<std::vector<Piece>> forms;  // alternatives
  Presence presence = Presence::kAlways;
  size_t count = 0;   // of the lines that have it
  char closer = 0;    // of a bracket that is still open after it
  std::string start;  // for a time or a level: a regex that tells it from other text
  std::string doubt;
  bool has_open_order = false;  // of a date: only the sample can tell day from month
  Texts values;                 // of its first piece

  Piece& first() { return forms[0][0]; }
  const Piece& first() const { return forms[0][0]; }
  const Piece& last() const { return forms[0].back(); }
  std::string regex() const;
};

struct LogLayout {
  std::vector<Column> columns;
  bool has_message = true;
  bool has_colours = false;
  bool has_quoted_rows = false;  // as in CSV, where a cell may hold line breaks
  std::string record_start;      // a regex; empty where every line is a record
};

constexpr const char* kColourRegex = R"(\x1B\[[0-9;]*[A-Za-z])";

// In parentheses if it has alternatives outside any.
std::string grouped(const std::string& regex);

}  // namespace shiftwork::inference
