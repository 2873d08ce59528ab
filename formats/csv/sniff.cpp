// Every delimiter that occurs gives a reading of the first rows, in the way of quoting that suits it best. Rows as wide
// as the header speak for a reading. Against it speak the rows that it must call titles or rejects, and cells that
// still hold another delimiter or half a pair of quotes. The plain reading of RFC 4180 wins every tie.
#include "formats/csv/sniff.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "formats/csv/header_row.h"

namespace shiftwork {
namespace {

constexpr size_t kRowsToCompare = 100;
constexpr std::string_view kDelimiters = ",;\t|";

struct Reading {
  Dialect dialect;
  std::vector<Row> rows;
  size_t title_rows = 0;
  bool closes_rows = false;
  size_t fitting = 0;  // rows, the header among them
  Row sums;            // of their counts of cells

  std::span<const Row> table() const { return std::span(rows).subspan(title_rows); }
  size_t width() const { return rows.empty() ? 0 : rows[title_rows].cells.size(); }
  double share() const { return rows.empty() ? 0 : static_cast<double>(fitting) / static_cast<double>(rows.size()); }
};

bool rows_end_in_delimiter(std::span<const Row> table) {
  size_t closed = 0;
  for (const Row& row : table.subspan(1)) {
    if (row.cells.size() != table[0].cells.size() + 1) continue;
    if (!row.cells.back().empty()) return false;
    ++closed;
  }
  return !table[0].cells.empty() && closed * 2 >= table.size();
}

bool fills_first_cell_only(const Row& row) {
  return row.cells.empty() ||
         std::all_of(row.cells.begin() + 1, row.cells.end(), [](const std::string& cell) { return cell.empty(); });
}

bool pads_names(const Row& header) {
  return header.quoted == 0 && header.cells.size() > 1 &&
         std::all_of(header.cells.begin() + 1, header.cells.end(),
                     [](const std::string& name) { return name.starts_with(' '); });
}

class Sniffer {
 public:
  Sniffer(const TableText& table, const SniffSettings& settings) : table_(table), settings_(settings) {}

  TableStart run() {
    Reading best = choose_delimiter();
    // One odd cell further down is enough to tell the way of quoting.
    if (best.rows.size() == kRowsToCompare && !other_quotings(plain(best.dialect.delimiter)).empty()) {
      best = choose_quoting(best.dialect.delimiter, SIZE_MAX);
    }
    if (best.rows.empty()) return {best.dialect};
    TableStart start{best.dialect, best.table()[0], best.title_rows, best.closes_rows};
    start.header_resembles_data =
        settings_.has_header && resembles_data(best.table().first(std::min(best.table().size(), kRowsToCompare)));
    if (start.header_resembles_data)
      doubts_.emplace_back("the header looks like a row of data; if it is one, use --no-header");
    if (settings_.find_title && best.width() > 2 && best.table().size() > 1 && fills_first_cell_only(*start.header)) {
      doubts_.emplace_back("the header names only its first column; if it is a title, use --skip");
    }
    if (settings_.has_header && pads_names(*start.header)) {
      doubts_.emplace_back("a space follows each delimiter, and is kept in names and cells; --trim drops it");
    }
    doubt_width(best);
    start.doubts = std::move(doubts_);
    return start;
  }

 private:
  Dialect plain(char delimiter) const {
    Dialect dialect = settings_.dialect;
    dialect.delimiter = delimiter;
    return dialect;
  }
  bool holds(const std::string& bytes) const { return table_.text.find(bytes) != std::string_view::npos; }

  Reading read(const Dialect& dialect, size_t most_rows) const {
    Reading reading{dialect, split_rows(table_, dialect, most_rows)};
    if (reading.rows.empty()) return reading;
    if (settings_.find_title) reading.title_rows = count_title_rows(reading.rows, dialect.delimiter);
    reading.closes_rows = settings_.has_header && rows_end_in_delimiter(reading.table());
    for (const Row& row : reading.table()) {
      size_t width = row.cells.size();
      bool is_closed = reading.closes_rows && width == reading.width() + 1,
           is_padded = settings_.pads && width > 1 && width < reading.width();
      if (width == 0 || (width != reading.width() && !is_closed && !is_padded)) continue;
      ++reading.fitting;
      for (auto count :
           {&Row::quoted, &Row::needing_quotes, &Row::tightly_quoted, &Row::loosely_quoted, &Row::suspect}) {
        reading.sums.*count += row.*count;
      }
    }
    return reading;
  }

  // Those that the text shows a sign of.
  std::vector<Dialect> other_quotings(const Dialect& dialect) const {
    std::vector<Dialect> found{dialect};
    auto vary = [&](auto change) {
      for (size_t i = 0, count = found.size(); i < count; ++i) change(found.emplace_back(Dialect(found[i])));
    };
    char quote = dialect.quote, delimiter = dialect.delimiter;
    if (quote == 0 || !holds({quote})) return {};
    if (settings_.find_escape && holds({'\\', quote})) vary([](Dialect& other) { other.escape = '\\'; });
    if (settings_.find_trim && delimiter != ' ' &&
        ((holds({delimiter, ' '}) && holds({' ', quote})) || holds({quote, ' ', delimiter}))) {
      vary([](Dialect& other) { other.trim = true; });
    }
    if (settings_.may_drop_quote && (delimiter == '\t' || delimiter == '|')) found.emplace_back(dialect).quote = 0;
    return {found.begin() + 1, found.end()};
  }

  static bool is_better_quoting(const Reading& other, const Reading& best) {
    if (other.width() == 0) return false;
    if (other.dialect.quote == 0) {
      // Quotes are text if they often fail to close, and never protect anything.
      size_t broken = std::ranges::count_if(best.rows, [](const Row& row) { return row.cells.empty(); });
      return other.share() > best.share() && best.sums.needing_quotes == 0 && broken * 4 > best.sums.quoted;
    }
    if (other.dialect.trim && !best.dialect.trim) {
      // Trimming changes every cell, so it must be the file's habit and no slip.
      bool is_habit = other.sums.loosely_quoted > other.sums.tightly_quoted;
      return is_habit ? other.share() >= best.share() : other.share() > best.share() + 0.25;
    }
    return other.share() > best.share();
  }

  Reading choose_quoting(char delimiter, size_t most_rows) const {
    Reading best = read(plain(delimiter), most_rows);
    for (const Dialect& dialect : other_quotings(plain(delimiter))) {
      Reading other = read(dialect, most_rows);
      if (is_better_quoting(other, best)) best = std::move(other);
    }
    return best;
  }

  // Whether there are commas after the first line, and all stand between digits.
  bool has_decimal_commas() const {
    std::string_view text = table_.text;
    auto is_digit = [&](size_t at) { return at < text.size() && text[at] >= '0' && text[at] <= '9'; };
    size_t first = text.find(',', text.find(table_.line_end));
    for (size_t at = first; at != std::string_view::npos; at = text.find(',', at + 1)) {
      if (!is_digit(at - 1) || !is_digit(at + 1)) return false;
    }
    return first != std::string_view::npos;
  }

  // From 0 to 1.
  double merit(const Reading& reading) const {
    if (reading.width() < 2) return 0;
    double suspect = static_cast<double>(reading.sums.suspect) / static_cast<double>(reading.fitting * reading.width());
    double header = settings_.has_header && reading.table()[0].suspect > 0 ? 0.5 : 1;
    // A delimiter that only ends lines parts nothing.
    double parts = std::ranges::all_of(reading.table(), fills_first_cell_only) ? 0.25 : 1;
    return parts * reading.share() * (1 - 0.8 * std::min(suspect, 1.0)) * header;
  }

  Reading choose_delimiter() {
    Reading best = choose_quoting(settings_.dialect.delimiter, kRowsToCompare);
    if (!settings_.find_delimiter || best.rows.empty()) return best;
    std::string_view seen = table_.text.substr(0, best.rows.back().end);
    std::vector<Reading> readings{std::move(best)};
    for (char delimiter : kDelimiters.substr(1)) {
      bool is_taken = delimiter == settings_.dialect.quote || delimiter == settings_.dialect.escape;
      if (!is_taken && seen.find(delimiter) != std::string_view::npos)
        readings.push_back(choose_quoting(delimiter, kRowsToCompare));
    }
    std::ranges::stable_sort(readings, std::greater(), [&](const Reading& reading) { return merit(reading); });
    if (readings.size() > 1 && merit(readings[1]) > 0.9 * merit(readings[0])) {
      doubts_.push_back(fmt::format("the cells were split at {}, but {} fits as well; --delimiter settles it",
                                    shown(readings[0].dialect.delimiter), shown(readings[1].dialect.delimiter)));
    }
    if (readings[0].width() != 1) return std::move(readings[0]);
    if (is_decimal_column(readings[0])) return choose_quoting(';', kRowsToCompare);
    for (const Reading& other : std::span(readings).subspan(1)) {
      if (std::optional<size_t> width = usual_width(other); width > 1 && settings_.find_title) {
        doubts_.push_back(
            fmt::format("read as one column, though its cells hold {}; if the first line is a title, use --skip 1",
                        shown(other.dialect.delimiter)));
      }
    }
    return std::move(readings[0]);
  }

  // One column of numbers such as 1,5 or 1.234,5 under a name.
  bool is_decimal_column(const Reading& commas) const {
    return has_decimal_commas() && std::ranges::all_of(commas.table().subspan(1), [](const Row& row) {
             if (row.cells.size() > 2 || !std::ranges::all_of(row.cells, is_figure)) return false;
             if (row.cells.size() < 2) return true;
             size_t point = row.cells[0].rfind('.');
             return (point == std::string::npos || point + 4 == row.cells[0].size()) &&
                    row.cells[1].find('.') == std::string::npos;
           });
  }

  // That of nine in ten rows below the header, if there are two or more.
  static std::optional<size_t> usual_width(const Reading& reading) {
    if (reading.table().size() < 3) return std::nullopt;
    std::map<size_t, size_t> counts;
    for (const Row& row : reading.table().subspan(1)) {
      if (++counts[row.cells.size()] * 10 >= (reading.table().size() - 1) * 9) return row.cells.size();
    }
    return std::nullopt;
  }

  void doubt_width(const Reading& reading) {
    auto is_hashed = [&](const Row& row) { return table_.text[row.begin] == '#'; };
    if (reading.share() < 1 && reading.table().size() > 1 && is_hashed(reading.table()[0]) &&
        is_hashed(reading.table()[1])) {
      doubts_.emplace_back("the header and the next row start with #; if they are comments, use --comment '#'");
      return;
    }
    size_t width = usual_width(reading).value_or(0);
    if (width == 0 || reading.share() > 0.5) return;
    if (width != reading.width()) {
      doubts_.push_back(fmt::format("the first row has {} field{} and most others have {}; see --skip, --delimiter{}",
                                    reading.width(), reading.width() == 1 ? "" : "s", width,
                                    width < reading.width() ? " and --pad" : " and --no-header"));
    }
  }

  static std::string shown(char delimiter) { return delimiter == '\t' ? "tabs" : std::string{'\'', delimiter, '\''}; }

  const TableText& table_;
  const SniffSettings& settings_;
  std::vector<std::string> doubts_;
};

}  // namespace

TableStart find_table_start(const TableText& table, const SniffSettings& settings) {
  return Sniffer(table, settings).run();
}

}  // namespace shiftwork
