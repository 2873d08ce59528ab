// Says what the next column of some lines is.
#pragma once

#include <optional>

#include "formats/infer/column.h"
#include "formats/infer/gaps.h"

namespace shiftwork::inference {

// The words that logs use for a level, in any case.
extern const char* const kLevelRegex;

constexpr const char* kMethodRegex = "(?:GET|POST|PUT|HEAD|DELETE|PATCH|OPTIONS|CONNECT) *$";

// What the columns so far mean for the next.
struct Context {
  bool has_time = false, has_level = false;
  bool takes_epoch = false;  // no line has a time with a clock
  bool follows_address = false;
  bool has_address = false, has_dash_gap = false;
  std::string tight_mark;  // the ":", "::" or "-" that ended the last column, with no space after it
  char closer = 0;         // of an open bracket
  char delimiter = 0;
};

class ColumnFinder {
 public:
  ColumnFinder(Prefixes& prefixes, const Texts& rests, const Context& context)
      : prefixes_(prefixes), rests_(rests), context_(context) {}

  // The first kind with a form of its own that at least this share of the lines has.
  std::optional<Column> telling(double share);
  // A cell or a word, which nearly any line has.
  std::optional<Column> plain();
  // The time or level that is still wanted, if any line has it here.
  std::optional<Column> anchor();

 private:
  // What stands before a value, and the bracket or quote that must follow it.
  struct Wrap {
    std::string open, key;
    char closer = 0;
  };

  std::vector<Wrap> wraps();
  std::optional<Column> wrapped(const Wrap& wrap);
  std::optional<Column> time(const Wrap& wrap, const Texts& inner);
  std::optional<Column> level(const Wrap& wrap, const Texts& inner);
  std::optional<Column> address(const Wrap& wrap, const Texts& inner);
  std::optional<Column> number(const Wrap& wrap, const Texts& inner);
  std::optional<Column> before_anchor(const Wrap& wrap, const Texts& inner);
  std::optional<Column> enclosed(const Wrap& wrap);
  std::optional<Column> request();
  std::optional<Column> tight_label();
  std::optional<Column> before_bracket();
  std::optional<Column> tag();
  std::optional<Column> name();
  std::optional<Column> label();
  std::optional<Column> word(const Wrap& wrap, Column::Kind kind);

  std::optional<Column> with_gap(Column::Kind kind, const Wrap& wrap, Piece piece, GapRules rules, bool may_stay_open);
  std::optional<Column> counted(Column column);
  std::string whole_level() const;
  std::string wanted_anchors() const;

  Prefixes& prefixes_;
  const Texts& rests_;
  Context context_;
  size_t least_ = 1;
};

}  // namespace shiftwork::inference
