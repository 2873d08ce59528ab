#include "formats/csv/rows.h"

#include <algorithm>

namespace shiftwork {
namespace {

bool is_digit_at(std::string_view text, size_t at) { return at < text.size() && text[at] >= '0' && text[at] <= '9'; }

// A comma is at home in prose and in numbers.
bool is_suspect(std::string_view cell, const Dialect& dialect) {
  for (size_t at = 0; at < cell.size(); ++at) {
    if (cell[at] == '\t' || cell[at] == ';' || cell[at] == '|') return true;
    if (cell[at] != ',' || cell.substr(at).starts_with(", ")) continue;
    if (!is_digit_at(cell, at - 1) || !is_digit_at(cell, at + 1)) return true;
  }
  return cell.ends_with(dialect.quote) && std::ranges::count(cell, dialect.quote) == 1 &&
         !is_digit_at(cell, cell.size() - 2);
}

class RowSplitter {
 public:
  RowSplitter(const TableText& table, const Dialect& dialect)
      : text_(table.text),
        comment_(table.comment),
        line_end_(table.line_end),
        dialect_(dialect),
        escaped_(dialect.escaped()) {}

  std::vector<Row> rows(size_t most) {
    std::vector<Row> rows;
    while (at_ < text_.size() && rows.size() < most) {
      std::string_view line = text_.substr(at_, after_line(at_) - at_);
      bool is_blank = line.find_first_not_of(" \t\r\n") == std::string_view::npos;
      if (is_blank || (!comment_.empty() && line.starts_with(comment_))) {
        at_ += line.size();
      } else {
        rows.push_back(next_row());
      }
    }
    return rows;
  }

 private:
  size_t after_line(size_t from) const { return std::min(text_.find(line_end_, from), text_.size() - 1) + 1; }
  bool is_at(char byte) const { return byte != 0 && at_ < text_.size() && text_[at_] == byte; }
  bool take(char byte) { return is_at(byte) && ++at_ > 0; }
  void pass_blanks() {
    while (at_ < text_.size() && dialect_.is_blank(text_[at_])) ++at_;
  }

  Row next_row() {
    Row row{.begin = at_};
    bool closed = true;
    do closed = read_cell(row);
    while (closed && take(dialect_.delimiter));
    while (line_end_ != '\r' && take('\r')) continue;
    if (!closed || (at_ < text_.size() && !take(line_end_))) {
      row = {.begin = row.begin};
      at_ = after_line(row.begin);
    }
    row.end = at_;
    return row;
  }

  bool read_cell(Row& row) {
    std::string& cell = row.cells.emplace_back();
    size_t begin = at_;
    pass_blanks();
    if (!is_at(dialect_.quote)) {
      read_plain(cell);
      row.suspect += is_suspect(cell, dialect_);
      return true;
    }
    ++row.quoted;
    row.loosely_quoted += at_ > begin;
    row.tightly_quoted += at_ == begin && begin > row.begin;
    bool closed = read_quoted(cell);
    pass_blanks();
    row.needing_quotes +=
        cell.find_first_of(std::string{dialect_.delimiter, dialect_.quote, '\n', '\r'}) != std::string::npos;
    return closed;
  }

  // Takes one byte of a cell, or an escape and what it protects.
  void copy_byte(std::string& cell, bool escapes) {
    if (escapes && at_ + 1 < text_.size() && take(dialect_.escape) && escaped_.find(text_[at_]) == std::string::npos) {
      cell += dialect_.escape;
    }
    cell += text_[at_++];
  }

  bool read_quoted(std::string& cell) {
    for (++at_; at_ < text_.size(); copy_byte(cell, true)) {
      if (take(dialect_.quote) && (dialect_.escape != 0 || !is_at(dialect_.quote))) return true;
    }
    return false;
  }

  void read_plain(std::string& cell) {
    while (at_ < text_.size() && !is_at(dialect_.delimiter) && !is_at(line_end_))
      copy_byte(cell, dialect_.escapes_unquoted);
    if (!is_at(dialect_.delimiter)) cell.erase(cell.find_last_not_of('\r') + 1);
    while (!cell.empty() && dialect_.is_blank(cell.back())) cell.pop_back();
  }

  std::string_view text_, comment_;
  char line_end_;
  Dialect dialect_;
  std::string escaped_;
  size_t at_ = 0;
};

}  // namespace

std::vector<Row> split_rows(const TableText& table, const Dialect& dialect, size_t most) {
  return RowSplitter(table, dialect).rows(most);
}

bool is_figure(const std::string& cell) {
  return cell.find_first_of("0123456789") != std::string::npos &&
         cell.find_first_not_of("0123456789+-.,:/%$ TZ") == std::string::npos;
}

}  // namespace shiftwork
