// Graph coloring with line elimination (Dencker, Duerre and Heuft, "Optimization of parser tables for portable
// compilers", 1984). A bit matrix tells entries from defaults, so all other cells may hold anything. Then:
//   1. A row or column whose entries are all equal is replaced by that value, which may free further lines.
//   2. Rows that agree wherever both have an entry get one color and are merged. So are columns.
//   3. The merged rows still have gaps, and are slid into one another.
#include <map>
#include <numeric>

#include "engine/packed/layout_tables.h"

namespace shiftwork {
namespace {

// The rows of a matrix, or its columns.
using Lines = std::vector<SparseMatrix::Row>;

Lines transposed(const Lines& lines, size_t width) {
  Lines result(width);
  for (uint32_t line = 0; line < lines.size(); ++line) {
    for (auto [position, value] : lines[line]) result[position].push_back({line, value});
  }
  return result;
}

// Of a cell's row and column, the one eliminated in the earlier round has its value.
constexpr uint8_t kNeverEliminated = UINT8_MAX;

struct Axis {
  explicit Axis(Lines all) : lines(std::move(all)), rounds(lines.size(), kNeverEliminated), keys(lines.size()) {}

  Lines lines;
  std::vector<uint8_t> rounds;
  std::vector<uint32_t> keys;  // an eliminated line's value, or else its color
};

bool eliminate_lines(Axis& axis, const Axis& across, uint8_t round) {
  bool any = false;
  for (size_t line = 0; line < axis.lines.size(); ++line) {
    if (axis.rounds[line] != kNeverEliminated) continue;
    SparseMatrix::Row& entries = axis.lines[line];
    std::erase_if(entries, [&](SparseMatrix::Entry entry) { return across.rounds[entry.column] != kNeverEliminated; });
    if (!std::ranges::all_of(entries, [&](SparseMatrix::Entry entry) { return entry.value == entries[0].value; })) {
      continue;
    }
    axis.rounds[line] = round;
    axis.keys[line] = entries.empty() ? 0 : entries[0].value;
    entries.clear();
    any = true;
  }
  return any;
}

// Greedy, fullest lines first. Sets the keys of the lines that remain, and returns the merged lines.
Lines merge_lines(Axis& axis, size_t width) {
  std::vector<uint32_t> order(axis.lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](uint32_t line) { return axis.rounds[line] != kNeverEliminated; });
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t line) { return axis.lines[line].size(); });

  std::vector<std::vector<uint32_t>> colors;
  for (uint32_t line : order) {
    auto color = std::ranges::find_if(colors, [&](const std::vector<uint32_t>& cells) {
      return std::ranges::all_of(axis.lines[line], [&](SparseMatrix::Entry entry) {
        return cells[entry.column] == kNone || cells[entry.column] == entry.value;
      });
    });
    if (color == colors.end()) color = colors.emplace(color, width, kNone);
    for (auto [position, value] : axis.lines[line]) (*color)[position] = value;
    axis.keys[line] = static_cast<uint32_t>(color - colors.begin());
  }

  Lines merged(colors.size());
  for (size_t color = 0; color < colors.size(); ++color) {
    for (uint32_t position = 0; position < width; ++position) {
      if (colors[color][position] != kNone) merged[color].push_back({position, colors[color][position]});
    }
  }
  return merged;
}

// First fit: a row may cover cells that are free or already hold its values. Returns where each row starts.
std::vector<uint32_t> overlay_lines(const Lines& rows, size_t width, std::vector<uint32_t>& cells) {
  constexpr size_t kMaxLookBack = 1 << 17;
  std::vector<uint32_t> starts;
  cells.assign(std::max<size_t>(width, 1), kNone);
  for (const SparseMatrix::Row& row : rows) {
    size_t start = cells.size() - std::min(cells.size(), kMaxLookBack);
    auto fits = [&](SparseMatrix::Entry entry) {
      size_t index = start + entry.column;
      return index >= cells.size() || cells[index] == kNone || cells[index] == entry.value;
    };
    while (!std::ranges::all_of(row, fits)) ++start;
    cells.resize(std::max(cells.size(), start + width), kNone);
    for (auto [position, value] : row) cells[start + position] = value;
    starts.push_back(static_cast<uint32_t>(start));
  }
  return starts;
}

// Gives equal lists of positions one number. Returns each line's number, and leaves one line per number.
std::vector<uint32_t> share_patterns(Lines& lines) {
  std::map<std::vector<uint32_t>, uint32_t> numbers;
  std::vector<uint32_t> number_of;
  Lines patterns;
  for (const SparseMatrix::Row& line : lines) {
    std::vector<uint32_t> positions;
    for (SparseMatrix::Entry entry : line) positions.push_back(entry.column);
    auto [found, added] = numbers.try_emplace(std::move(positions), patterns.size());
    if (added) patterns.push_back(line);
    number_of.push_back(found->second);
  }
  lines = std::move(patterns);
  return number_of;
}

// Which cells have an entry. Equal rows and equal columns are stored once.
template <class Cell>
struct EntryBits {
  uint32_t row_bytes = 0;
  std::vector<Cell> row_patterns, column_patterns;
  std::vector<uint8_t> bits;

  void pack(Lines rows, size_t columns) {
    row_patterns = narrowed<Cell>(share_patterns(rows));
    Lines by_column = transposed(rows, columns);
    column_patterns = narrowed<Cell>(share_patterns(by_column));
    row_bytes = static_cast<uint32_t>((by_column.size() + 7) / 8);
    bits.resize(rows.size() * row_bytes);
    for (size_t column = 0; column < by_column.size(); ++column) {
      for (auto [row, value] : by_column[column]) bits[row * row_bytes + column / 8] |= 1 << column % 8;
    }
  }

  bool at(size_t row, size_t column, auto& read) const {
    size_t bit = read(column_patterns, column);
    return read(bits, size_t{read(row_patterns, row)} * row_bytes + bit / 8) >> bit % 8 & 1;
  }

  void validate(size_t rows, size_t columns) const {
    require_intact(row_bytes != 0, "the width of a bit matrix");
    require_offsets(row_patterns, rows, 1, bits.size() / row_bytes);
    require_offsets(column_patterns, columns, 1, size_t{row_bytes} * 8);
  }
};

template <class Cell>
struct ColoringLayout {
  static constexpr std::string_view kName = "coloring";

  // Empty where no cell needs its default, as in GOTO.
  std::vector<Cell> lines_of_rows, defaults;
  EntryBits<Cell> entries;

  std::vector<uint8_t> row_rounds, column_rounds;
  std::vector<Cell> row_keys, column_keys;
  uint32_t width = 0;
  std::vector<uint32_t> color_starts;
  std::vector<Cell> cells;

  void pack(const SparseMatrix& matrix) {
    if (!matrix.significant.empty()) return pack_entries(matrix.significant, matrix.columns);
    lines_of_rows = narrowed<Cell>(matrix.row_of);
    defaults = narrowed<Cell>(matrix.defaults);
    entries.pack(matrix.distinct, matrix.columns);
    pack_entries(matrix.distinct, matrix.columns);
  }

  void pack_entries(const Lines& lines, size_t column_count) {
    Axis rows(lines), columns(transposed(lines, column_count));
    for (uint8_t round = 0; round + 2 < kNeverEliminated; round += 2) {
      bool any_row = eliminate_lines(rows, columns, round);
      if (!eliminate_lines(columns, rows, round + 1) && !any_row) break;
    }
    Lines merged_rows = merge_lines(rows, column_count);
    columns.lines = transposed(merged_rows, column_count);
    Lines merged = merge_lines(columns, merged_rows.size());

    width = static_cast<uint32_t>(merged.size());
    std::vector<uint32_t> overlaid;
    color_starts = overlay_lines(transposed(merged, merged_rows.size()), width, overlaid);
    if (color_starts.empty()) color_starts.push_back(0);
    cells = narrowed<Cell>(overlaid);
    row_rounds = std::move(rows.rounds);
    column_rounds = std::move(columns.rounds);
    row_keys = narrowed<Cell>(rows.keys);
    column_keys = narrowed<Cell>(columns.keys);
  }

  uint32_t at(size_t row, size_t column, auto& read) const {
    if (defaults.empty()) return entry_at(row, column, read);
    size_t line = read(lines_of_rows, row);
    return choose(entries.at(line, column, read), entry_at(line, column, read), read(defaults, row));
  }

  uint32_t entry_at(size_t line, size_t column, auto& read) const {
    uint32_t row_round = read(row_rounds, line), column_round = read(column_rounds, column);
    uint32_t row_key = read(row_keys, line), column_key = read(column_keys, column);
    bool merged = (row_round & column_round) == kNeverEliminated;
    uint32_t cell = read(cells, choose(merged, read(color_starts, choose(merged, row_key, 0)) + column_key, 0));
    return choose(merged, cell, choose(row_round < column_round, row_key, column_key));
  }

  void validate(size_t rows, size_t columns) const {
    size_t lines = row_keys.size();
    require_intact(row_rounds.size() == lines && column_rounds.size() == columns && column_keys.size() == columns &&
                       !cells.empty() && (defaults.empty() ? lines : defaults.size()) == rows,
                   "the size of a packed array");
    require_offsets(color_starts, std::max<size_t>(color_starts.size(), 1), width, cells.size());
    if (!defaults.empty()) {
      require_offsets(lines_of_rows, rows, 1, lines);
      entries.validate(lines, columns);
    }
    for (size_t line = 0; line < lines; ++line) {
      require_intact(row_rounds[line] != kNeverEliminated || row_keys[line] < color_starts.size(), "a row's color");
    }
    for (size_t column = 0; column < columns; ++column) {
      require_intact(column_rounds[column] != kNeverEliminated || column_keys[column] < width, "a column's color");
    }
  }

  void stored(auto& archive) {
    archive(lines_of_rows, defaults, entries.row_bytes, entries.row_patterns, entries.column_patterns, entries.bits);
    archive(row_rounds, column_rounds, row_keys, column_keys, width, color_starts, cells);
  }
};

}  // namespace

PlainEncoding coloring_encoding() { return encoding_of_layout<ColoringLayout>(); }

}  // namespace shiftwork
