#include "formats/csv/rows.h"

#include <algorithm>
#include <span>
#include <tuple>

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

constexpr size_t kRowsToCompare = 100, kMostTitleRows = 20;

class RowSplitter {
 public:
  RowSplitter(std::string_view text, char line_end, char delimiter)
      : text_(text), line_end_(line_end), delimiter_(delimiter) {}

  // The first rows, without the blank lines.
  std::vector<Row> rows() {
    std::vector<Row> rows;
    while (at_ < text_.size() && rows.size() < kRowsToCompare) {
      Row row = next_row();
      std::string_view text = text_.substr(row.begin, row.end - row.begin);
      if (text.find_first_not_of(" \t\r\n") != std::string_view::npos) rows.push_back(std::move(row));
    }
    return rows;
  }

 private:
  size_t end_of_line(size_t from) const { return std::min(text_.find(line_end_, from), text_.size()); }
  bool take(char byte) { return at_ < text_.size() && text_[at_] == byte && ++at_ > 0; }

  Row next_row() {
    Row row{.begin = at_};
    bool closed = true;
    do {
      std::string& cell = row.cells.emplace_back();
      if (take('"')) {
        closed = read_quoted(cell);
      } else {
        read_plain(cell);
      }
    } while (closed && take(delimiter_));
    while (line_end_ != '\r' && take('\r')) continue;
    if (!closed || (at_ < text_.size() && !take(line_end_))) {
      row.cells.clear();
      at_ = std::min(end_of_line(row.begin) + 1, text_.size());
    }
    row.end = at_;
    return row;
  }

  bool read_quoted(std::string& cell) {
    while (at_ < text_.size()) {
      if (take('"') && (at_ == text_.size() || text_[at_] != '"')) return true;
      cell += text_[at_++];
    }
    return false;
  }

  void read_plain(std::string& cell) {
    size_t begin = at_;
    while (at_ < text_.size() && text_[at_] != delimiter_ && text_[at_] != line_end_) ++at_;
    cell = text_.substr(begin, at_ - begin);
    if (at_ == text_.size() || text_[at_] == line_end_) cell.erase(cell.find_last_not_of('\r') + 1);
  }

  std::string_view text_;
  char line_end_, delimiter_;
  size_t at_ = 0;
};

// A number, an amount, a date or a time of day.
bool is_figure(const std::string& cell) {
  return cell.find_first_of("0123456789") != std::string::npos &&
         cell.find_first_not_of("0123456789+-.,:/%$ TZ") == std::string::npos;
}

size_t filled_cells(const Row& row) {
  return row.cells.size() - std::count(row.cells.begin(), row.cells.end(), std::string());
}

size_t rows_of_width(std::span<const Row> rows, size_t width) {
  return std::count_if(rows.begin(), rows.end(), [&](const Row& row) { return row.cells.size() == width; });
}

// Whether the first of `rows` could name the rest.
bool may_be_header(std::span<const Row> rows) {
  const std::vector<std::string>& names = rows[0].cells;
  bool is_prose = names.size() == 2 && names[1].starts_with(' ');
  return filled_cells(rows[0]) > 1 && !is_figure(names[0]) && !is_prose && rows.size() > 1 &&
         rows_of_width(rows.subspan(1), names.size()) * 2 >= rows.size() - 1;
}

// Whether the first of `rows` has only words, where the second has figures.
bool stands_out(std::span<const Row> rows) {
  return std::none_of(rows[0].cells.begin(), rows[0].cells.end(), is_figure) &&
         std::any_of(rows[1].cells.begin(), rows[1].cells.end(), is_figure);
}

// A title is a lone cell, which a spreadsheet pads with empty ones. One with a delimiter in it looks like a header
// above rows that are too long, so it takes more to believe in it.
bool is_title(const Row& row, const Row& header, bool header_is_evident) {
  size_t filled = filled_cells(row), width = header.cells.size();
  if (row.cells.size() <= 1 || filled == 0) return true;
  if (filled == 1 && !row.cells[0].empty()) {
    return header_is_evident || (width > 2 && std::none_of(header.cells.begin(), header.cells.end(), is_figure));
  }
  return header_is_evident && filled < filled_cells(header) && (row.cells.size() < width || row.cells.back().empty());
}

// Whether the first of `rows` is only words, and all the rest are as wide.
bool is_neat_table(std::span<const Row> rows) {
  auto is_word = [](const std::string& cell) { return !cell.empty() && (ascii::is_letter(cell[0]) || cell[0] & 0x80); };
  return std::ranges::all_of(rows[0].cells, is_word) && rows_of_width(rows, rows[0].cells.size()) == rows.size();
}

size_t count_title_rows(std::span<const Row> rows, char delimiter) {
  for (size_t count = 1; count <= kMostTitleRows && count < rows.size(); ++count) {
    std::span<const Row> above = rows.first(count), table = rows.subspan(count);
    if (!may_be_header(table)) continue;
    bool set_apart = above.back().end < table[0].begin || filled_cells(above.back()) == 0;
    bool named = std::none_of(table[0].cells.begin(), table[0].cells.end(), is_figure);
    bool evident = stands_out(table) || (set_apart && named);
    // The cells of a single column may hold any delimiter but a comma without quotes.
    bool may_be_column = count == 1 && delimiter != ',' && above[0].cells.size() == 1;
    if (may_be_column && !evident && !is_neat_table(table)) return 0;
    if (std::all_of(above.begin(), above.end(), [&](const Row& row) { return is_title(row, table[0], evident); })) {
      return count;
    }
  }
  return 0;
}

TableStart table_start_with(std::string_view text, char line_end, char delimiter, bool find_title) {
  std::vector<Row> rows = RowSplitter(text, line_end, delimiter).rows();
  if (rows.empty()) return {delimiter};
  size_t titles = find_title ? count_title_rows(rows, delimiter) : 0;
  return {delimiter, rows[titles], titles, rows_of_width(std::span(rows).subspan(titles), rows[titles].cells.size())};
}

// Whether there are commas after the first line, and all stand between digits.
bool has_decimal_commas(std::string_view text, char line_end) {
  auto is_digit = [&](size_t at) { return at < text.size() && text[at] >= '0' && text[at] <= '9'; };
  size_t first = text.find(',', text.find(line_end));
  for (size_t at = first; at != std::string_view::npos; at = text.find(',', at + 1)) {
    if (!is_digit(at - 1) || !is_digit(at + 1)) return false;
  }
  return first != std::string_view::npos;
}

// One column of numbers such as 1,5 under a name.
bool is_decimal_column(std::string_view text, char line_end) {
  std::vector<Row> rows = RowSplitter(text, line_end, ',').rows();
  return has_decimal_commas(text, line_end) && std::all_of(rows.begin() + 1, rows.end(), [](const Row& row) {
           return row.cells.size() <= 2 && std::all_of(row.cells.begin(), row.cells.end(), is_figure);
         });
}

}  // namespace

TableStart find_table_start(std::string_view text, char line_end, std::optional<char> delimiter, bool find_title) {
  if (delimiter) return table_start_with(text, line_end, *delimiter, find_title);
  bool decimal_commas = has_decimal_commas(text, line_end);
  auto merit = [&](const TableStart& start) {
    size_t width = start.header ? start.header->cells.size() : 0;
    bool splits_numbers = decimal_commas && start.delimiter == ',';
    return width > 1 ? std::tuple(start.agreeing_rows, !splits_numbers, width) : std::tuple(size_t{0}, false, width);
  };
  TableStart best = table_start_with(text, line_end, ',', find_title);
  for (char other : {';', '\t', '|'}) {
    if (text.find(other) == std::string_view::npos) continue;
    TableStart start = table_start_with(text, line_end, other, find_title);
    if (merit(start) > merit(best)) best = std::move(start);
  }
  if (best.header && best.header->cells.size() == 1 && is_decimal_column(text, line_end)) best.delimiter = ';';
  return best;
}

}  // namespace shiftwork
