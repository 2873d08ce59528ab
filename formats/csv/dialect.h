// How a file spells its cells, and the tables that read them.
#pragma once

#include <compare>
#include <map>
#include <mutex>

#include "formats/load/format.h"

namespace shiftwork {

// A byte that is 0 does not exist.
struct Dialect {
  char delimiter = ',', quote = '"';
  char escape = 0;                // without one, a quote inside quotes is doubled
  bool escapes_unquoted = false;  // the escape counts outside quotes too
  bool trim = false;              // blanks around a cell, and outside its quotes, are no part of it

  bool is_blank(char byte) const { return trim && (byte == ' ' || byte == '\t') && byte != delimiter && byte != quote; }
  // The bytes that the escape is dropped before, of which it is the first itself.
  std::string escaped() const;
  auto operator<=>(const Dialect&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Each dialect gets tables of its own, so that all take the fast path. They come from the format's grammar, which may
// be the user's: its fragments DELIMITER and CONTENT are defined anew, and the conversions that unquote follow suit.
class DialectTables {
 public:
  // `name` is for messages.
  DialectTables(std::shared_ptr<const TableSet> tables, std::string name, FormatSettings settings);

  // What the grammar reads as it is written.
  const Dialect& own() const { return own_; }
  bool can_change_quoting() const { return has_content_; }
  // Threads may call it at once. Throws Error.
  std::shared_ptr<const TableSet> tables_for(const Dialect& dialect);

 private:
  std::shared_ptr<const TableSet> compile(const Dialect& dialect) const;

  std::shared_ptr<const TableSet> written_;
  std::string name_;
  FormatSettings settings_;
  Dialect own_;
  bool has_delimiter_ = false, has_content_ = false;
  std::mutex mutex_;
  std::map<Dialect, std::shared_ptr<const TableSet>> compiled_;
};

}  // namespace shiftwork
