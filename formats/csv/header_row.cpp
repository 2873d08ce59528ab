#include "formats/csv/header_row.h"

#include <algorithm>

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

constexpr size_t kMostTitleRows = 20;

size_t filled_cells(const Row& row) { return row.cells.size() - std::ranges::count(row.cells, std::string()); }
bool has_figure(const Row& row) { return std::ranges::any_of(row.cells, is_figure); }

size_t rows_of_width(std::span<const Row> rows, size_t width) {
  return std::ranges::count_if(rows, [&](const Row& row) { return row.cells.size() == width; });
}

// Whether the first of `rows` could name the rest.
bool may_be_header(std::span<const Row> rows) {
  const std::vector<std::string>& names = rows[0].cells;
  bool is_prose = names.size() == 2 && names[1].starts_with(' ');
  return filled_cells(rows[0]) > 1 && !is_figure(names[0]) && !is_prose && rows.size() > 1 &&
         rows_of_width(rows.subspan(1), names.size()) * 2 >= rows.size() - 1;
}

// Whether the first of `rows` has only words, where the second has figures.
bool stands_out(std::span<const Row> rows) { return !has_figure(rows[0]) && has_figure(rows[1]); }

bool is_phrase(const std::string& cell) { return cell.find(' ') != std::string::npos; }

// A title is a lone cell, which a spreadsheet pads with empty ones. One word so padded may as well be a header whose
// other names are missing, and a title with a delimiter in it a header above rows that are too long. It takes more to
// believe in those.
bool is_title(const Row& row, const Row& header, bool header_is_evident, bool is_alone) {
  size_t filled = filled_cells(row), width = header.cells.size();
  if (row.cells.size() <= 1 || filled == 0) return true;
  if (filled == 1 && !row.cells[0].empty()) {
    return header_is_evident || (width > 2 && !has_figure(header) && (!is_alone || is_phrase(row.cells[0])));
  }
  return header_is_evident && filled < filled_cells(header) && (row.cells.size() < width || row.cells.back().empty());
}

// Whether the first of `rows` is only words, and all the rest are as wide.
bool is_neat_table(std::span<const Row> rows) {
  auto is_word = [](const std::string& cell) { return !cell.empty() && (ascii::is_letter(cell[0]) || cell[0] & 0x80); };
  return std::ranges::all_of(rows[0].cells, is_word) && rows_of_width(rows, rows[0].cells.size()) == rows.size();
}

// What is left of a figure without its value: nothing for a number, and the punctuation of a date.
std::string figure_form(std::string cell) {
  bool is_number = cell.find_first_not_of("0123456789.", cell.find_first_not_of(" +-")) == std::string::npos;
  std::erase_if(cell, [&](char byte) { return is_number || (byte >= '0' && byte <= '9'); });
  return cell;
}

// Years and running numbers often name columns.
bool counts_columns(const Row& row) {
  std::vector<long> numbers;
  for (const std::string& cell : row.cells) {
    if (!is_figure(cell)) continue;
    if (cell.size() > 4 || ascii::count_leading_digits(cell) != cell.size()) return false;
    numbers.push_back(std::stol(cell));
  }
  bool are_years = std::ranges::all_of(numbers, [](long number) { return number >= 1800 && number <= 2200; });
  bool run =
      std::ranges::adjacent_find(numbers, [](long left, long right) { return right != left + 1; }) == numbers.end();
  return numbers.size() > 1 && (are_years || (run && numbers[0] <= 1));
}

// The `key:` or `key=` that a cell starts with.
std::string_view key_of(std::string_view cell) { return cell.substr(0, cell.find_first_of(":=") + 1); }

}  // namespace

size_t count_title_rows(std::span<const Row> rows, char delimiter) {
  for (size_t count = 1; count <= kMostTitleRows && count < rows.size(); ++count) {
    std::span<const Row> above = rows.first(count), table = rows.subspan(count);
    if (!may_be_header(table)) continue;
    bool set_apart = above.back().end < table[0].begin || filled_cells(above.back()) == 0;
    bool evident = stands_out(table) || (set_apart && !has_figure(table[0]));
    // The cells of a single column may hold any delimiter but a comma without quotes.
    bool may_be_column = count == 1 && delimiter != ',' && above[0].cells.size() == 1;
    if (may_be_column && !evident && !(is_neat_table(table) && is_phrase(above[0].cells[0]))) return 0;
    if (std::ranges::all_of(above, [&](const Row& row) { return is_title(row, table[0], evident, count == 1); }))
      return count;
  }
  return 0;
}

// Each column votes: for a header if a word stands above figures, and against one if its first cell is like the others.
bool resembles_data(std::span<const Row> rows) {
  const std::vector<std::string>& names = rows[0].cells;
  bool figures_are_names = counts_columns(rows[0]);
  size_t like = 0, unlike = 0;
  for (size_t column = 0; column < names.size(); ++column) {
    const std::string& name = names[column];
    size_t filled = 0, figures = 0, same_form = 0, same_text = 0;
    for (const Row& row : rows.subspan(1)) {
      if (row.cells.size() <= column || row.cells[column].empty() || row.cells == names) continue;
      const std::string& cell = row.cells[column];
      ++filled;
      figures += is_figure(cell);
      same_form += is_figure(name) ? is_figure(cell) && figure_form(cell) == figure_form(name)
                                   : !key_of(name).empty() && key_of(cell) == key_of(name);
      same_text += cell == name;
    }
    if (name.empty() || filled == 0 || (figures_are_names && is_figure(name))) continue;
    if (same_form * 2 > filled || same_text > 0) {
      ++like;
    } else if (figures * 2 > filled) {
      ++unlike;
    }
  }
  return like > 2 * unlike && like * 4 >= names.size();
}

}  // namespace shiftwork
