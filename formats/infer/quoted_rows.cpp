// A log that a CSV writer made has no header row, but its quotes settle where each cell ends, so nothing is guessed
// about gaps: every cell is a column, typed by its values.
#include <fmt/format.h>

#include <algorithm>

#include "formats/infer/column_finder.h"
#include "formats/infer/header.h"
#include "formats/infer/times.h"

namespace shiftwork::inference {
namespace {

// Takes the cells of one row off `text`, with their quotes. If a quote is out of place: nothing, and one line is taken.
std::optional<Texts> take_row(std::string_view& text, char delimiter) {
  const std::string stops{delimiter, '"', '\r', '\n'};
  Texts cells;
  for (size_t begin = 0, end = 0; begin < text.size(); begin = ++end) {
    while (end < text.size() && text[end] == '"') end = std::min(text.find('"', end + 1), text.size() - 1) + 1;
    if (end == begin) end = std::min(text.find_first_of(stops, begin), text.size());
    cells.push_back(text.substr(begin, end - begin));
    if (text.substr(end).starts_with('\n') || text.substr(end).starts_with("\r\n")) {
      text.remove_prefix(text.find('\n', end) + 1);
      return cells;
    }
    if (!text.substr(end).starts_with(delimiter)) break;
  }
  text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
  return std::nullopt;
}

// The cells by column, if nearly all rows have as many and some are in quotes.
std::vector<Texts> cells_by_column(const std::vector<std::string>& sample, char delimiter) {
  constexpr size_t kFewestColumns = 4, kMostColumns = 80;
  std::map<size_t, std::vector<Texts>> rows_by_size;
  size_t rows = 0;
  for (std::string_view text : sample) {
    // All stretches but the first may start inside a row.
    for (bool counts = rows == 0; !text.empty();) {
      std::optional<Texts> row = take_row(text, delimiter);
      counts |= row && row->size() >= kFewestColumns;
      rows += counts;
      if (row && counts) rows_by_size[row->size()].push_back(*row);
    }
  }
  for (const auto& [size, usual] : rows_by_size) {
    if (size < kFewestColumns || size > kMostColumns || usual.size() * 10 < rows * 9) continue;
    std::vector<Texts> columns(size);
    bool has_quotes = false;
    for (const Texts& row : usual) {
      for (size_t i = 0; i < size; ++i) {
        const bool is_quoted = row[i].starts_with('"');
        has_quotes |= is_quoted;
        if (row[i].size() > (is_quoted ? 2 : 0))
          columns[i].push_back(row[i].substr(is_quoted, row[i].size() - 2 * is_quoted));
      }
    }
    if (has_quotes) return columns;
  }
  return {};
}

Column cell_column(Prefixes& prefixes, const Texts& values, char delimiter, bool is_last) {
  const std::string mark(1, delimiter);
  Column column{.kind = Column::Kind::kCell, .count = values.size(), .values = values};
  Piece piece{.value = fmt::format(R"("([^"]|"")*"|[^"{}\r\n]{})", mark, is_last ? '+' : '*'),
              .gap = is_last ? Gap{} : Gap{"", mark, mark}};
  auto all_are = [&](const std::string& regex) {
    return prefixes.share(fmt::format(R"((?:{})\z)", regex), values) == 1;
  };
  std::optional<TimeSpelling> time = all_are(any_time_regex()) ? spell_times(prefixes, values) : std::nullopt;
  if (time) {
    column.kind = Column::Kind::kTime;
    column.doubt = time->doubt;
    column.has_open_order = time->has_open_order;
    piece.conversion = time->conversion;
  } else if (all_are("0|-?[1-9][0-9]{0,17}")) {
    column.kind = Column::Kind::kNumber;
    piece.conversion = "int";
  } else if (all_are(kLevelRegex)) {
    column.kind = Column::Kind::kLevel;
  }
  piece.conversion.insert(
      0, piece.conversion.empty() ? R"(null("") unquote('"') unescape(doubled))" : R"(null("", "\"\"") unquote('"') )");
  column.forms = {{piece}};
  if (is_last) column.presence = Column::Presence::kOptional;
  return column;
}

// The message is the first column after the level that reads as a sentence.
void name_message(Prefixes& prefixes, std::vector<Column>& columns) {
  auto level = std::ranges::find(columns, Column::Kind::kLevel, &Column::kind);
  auto message =
      std::find_if(level == columns.end() ? columns.begin() : level, columns.end(), [&](const Column& column) {
        return column.kind == Column::Kind::kCell && prefixes.share("[^ ]+ +[^ ]+ ", column.values) >= 0.5;
      });
  if (message != columns.end()) message->first().name = "message";
}

}  // namespace

std::optional<LogLayout> find_quoted_rows(Prefixes& prefixes, const std::vector<std::string>& sample) {
  for (char delimiter : {',', ';'}) {
    const std::vector<Texts> cells = cells_by_column(sample, delimiter);
    LogLayout layout{.has_message = false, .has_quoted_rows = true};
    for (const Texts& values : cells)
      layout.columns.push_back(cell_column(prefixes, values, delimiter, &values == &cells.back()));
    if (std::ranges::find(layout.columns, Column::Kind::kTime, &Column::kind) == layout.columns.end()) continue;
    name_message(prefixes, layout.columns);
    return layout;
  }
  return std::nullopt;
}

}  // namespace shiftwork::inference
