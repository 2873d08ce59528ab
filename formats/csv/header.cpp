#include "formats/csv/header.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "engine/input/leading_lines.h"
#include "engine/input/open_source.h"
#include "formats/csv/sniff.h"

namespace shiftwork {
namespace {

constexpr size_t kTableHeadSize = 64 << 10, kLongestHeader = 16 << 20;

char line_end_of(const Input& input) { return input.lone_cr ? '\r' : '\n'; }

void move_start(Input& input, std::string_view passed) {
  input.first_offset += passed.size();
  input.first_line += std::count(passed.begin(), passed.end(), line_end_of(input));
}

// Spreadsheets for the Mac end rows with CR, and break lines inside a quoted cell with LF.
bool first_line_feed_is_in_cell(const Input& input, char quote) {
  std::string text = read_bytes(*input.source, input.first_offset, kTableHeadSize);
  bool quoted = false, row_ended = false;
  for (char byte : text) {
    quoted ^= byte == quote;
    if (byte == '\n') return quoted && row_ended;
    row_ended |= byte == '\r' && !quoted;
  }
  return false;
}

// Spreadsheets read and write a first line such as `sep=;`.
std::optional<char> take_separator_line(Input& input) {
  std::string text = read_bytes(*input.source, input.first_offset, 256);
  std::string_view line = std::string_view(text).substr(0, text.find_first_of("\r\n"));
  if (line.starts_with('"') && line.size() == 7) line = line.substr(1, 5);
  if (line.size() < 5 || !(line.starts_with("sep=") || line.starts_with("SEP=") || line.starts_with("Sep="))) return {};
  if (line.find_first_not_of(line[4], 4) != std::string_view::npos) return std::nullopt;
  pass_leading_lines(input, {.count = 1});
  return line[4];
}

// Reads as much as it takes to see the header and a row below it. Leaves what it read in `head`.
TableStart look_at_head(const Input& input, const SniffSettings& settings, std::string_view comment,
                        std::string& head) {
  for (size_t size = kTableHeadSize;; size *= 4) {
    head = read_bytes(*input.source, input.first_offset, size);
    bool is_all = head.size() < size;
    if (!is_all) head.erase(head.rfind(line_end_of(input)) + 1);
    TableStart start = find_table_start({head, line_end_of(input), comment}, settings);
    if (is_all || (start.header && !start.header->cells.empty() && start.header->end < head.size())) return start;
    if (size < kLongestHeader) continue;
    if (start.header) return start;
    throw Error(Error::Kind::kLimit, fmt::format("{}: no row ends in the first {} MiB", input.name, size >> 20));
  }
}

std::vector<Column> name_columns(std::vector<std::string> names, const std::vector<Column>& types) {
  const std::unordered_set<std::string> typed(names.begin(), names.end());
  std::unordered_map<std::string, size_t> uses;
  std::vector<Column> columns;
  for (std::string& name : names) {
    if (name.empty()) name = fmt::format("column_{}", columns.size() + 1);
    Column& column = columns.emplace_back(Column{name});
    if (size_t& count = uses[name]; ++count > 1) {
      while (typed.contains(column.name = fmt::format("{}_{}", name, count))) ++count;
    }
    for (const Column& wanted : types) {
      if (wanted.name == column.name) column.type = wanted.type;
    }
  }
  return columns;
}

SniffSettings sniff_settings(const HeaderSettings& settings, std::optional<char> delimiter,
                             const DialectTables& tables) {
  Dialect dialect{delimiter.value_or(tables.own().delimiter), settings.quote.value_or(tables.own().quote),
                  settings.escape.value_or(0)};
  // A quote that escapes itself is a doubled one.
  if (dialect.escape == dialect.quote) dialect.escape = 0;
  dialect.escapes_unquoted = dialect.escape != 0;
  dialect.trim = settings.trim;
  if (dialect.delimiter == dialect.quote || dialect.delimiter == dialect.escape) {
    throw Error(Error::Kind::kUsage,
                fmt::format("'{}' is the delimiter, so it cannot be the quote or the escape", dialect.delimiter));
  }
  bool adapts = tables.can_change_quoting();
  // Whoever wrote another delimiter into the grammar means it.
  return {.dialect = dialect,
          .find_delimiter = !delimiter && dialect.delimiter == ',',
          .find_escape = adapts && !settings.escape,
          .find_trim = adapts && !settings.trim,
          .may_drop_quote = adapts && !settings.quote,
          .has_header = settings.has_header,
          .find_title = settings.has_header && settings.find_title,
          .pads = settings.pad};
}

}  // namespace

void read_header(Input& input, const HeaderSettings& settings, DialectTables& tables, const WarningHandler& warn) {
  input.lone_cr = input.lone_cr || first_line_feed_is_in_cell(input, settings.quote.value_or(tables.own().quote));
  std::optional<char> declared = take_separator_line(input);
  std::string head;
  TableStart start =
      look_at_head(input, sniff_settings(settings, settings.delimiter ? settings.delimiter : declared, tables),
                   settings.comment, head);
  input.tables = tables.tables_for(start.dialect);
  if (!start.header) return;

  Row& row = *start.header;
  move_start(input, std::string_view(head).substr(0, row.begin));
  if (row.cells.empty()) {
    throw Error(Error::Kind::kUsage,
                fmt::format("{}:{}: the first row has an unclosed or misplaced quote, so the columns are not known; "
                            "mend it, or use --skip, --delimiter, --quote or --escape",
                            input.name, input.first_line));
  }
  if (start.title_rows > 0) {
    warn(fmt::format("{}: skipped a title above the header in line {}; --skip N says where the header is", input.name,
                     input.first_line));
  }
  for (const std::string& doubt : start.doubts) warn(fmt::format("{}:{}: {}", input.name, input.first_line, doubt));
  if (settings.has_header) {
    move_start(input, std::string_view(head).substr(row.begin, row.end - row.begin));
  } else {
    std::fill(row.cells.begin(), row.cells.end(), "");
  }
  input.columns = name_columns(std::move(row.cells), settings.types);
  for (Column& column : input.columns) column.decimal_comma = start.dialect.delimiter == ';';
  input.pads_rows = settings.pad;
  if (start.closes_rows) input.closing_delimiter = start.dialect.delimiter;
}

}  // namespace shiftwork
