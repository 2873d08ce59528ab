#include "tablegen/lexer/minimize_scan.h"

#include "tablegen/analysis/sequence_index.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {
namespace {

std::vector<uint32_t> equivalent_states(const ScanTable& table) {
  std::vector<uint32_t> targets, blocks;
  std::vector<uint8_t> marks;
  SequenceIndex<uint8_t> mark_rows;
  for (uint32_t cell : table.cells) {
    targets.push_back(cell >> 8);
    marks.push_back(static_cast<uint8_t>(cell));
    if (marks.size() < table.class_count) continue;
    blocks.push_back(mark_rows.insert(marks));
    marks.clear();
  }
  return coarsest_partition(targets, table.class_count, blocks);
}

}  // namespace

ScanTable minimize_scan_table(const ScanTable& table) {
  std::vector<uint32_t> block = equivalent_states(table), number(table.state_count(), kNone), kept;
  auto reach = [&](uint32_t state) {
    if (number[block[state]] == kNone) {
      number[block[state]] = static_cast<uint32_t>(kept.size());
      kept.push_back(state);
    }
    return number[block[state]];
  };
  ScanTable minimal = table;
  minimal.start = reach(table.start);
  minimal.guess = reach(table.guess);
  std::vector<std::vector<uint32_t>> columns(table.class_count);
  for (size_t done = 0; done < kept.size(); ++done) {
    for (uint32_t c = 0; c < table.class_count; ++c) {
      uint32_t cell = table.cells[kept[done] * table.class_count + c];
      columns[c].push_back(reach(cell >> 8) << 8 | (cell & 0xFF));
    }
  }

  SequenceIndex<uint32_t> distinct;
  std::vector<uint8_t> merged_class;
  merged_class.reserve(columns.size());
  for (const std::vector<uint32_t>& column : columns) merged_class.push_back(distinct.insert(column));
  for (uint8_t& byte_class : minimal.class_of) byte_class = merged_class[byte_class];
  minimal.class_count = distinct.size();
  minimal.cells.clear();
  for (size_t state = 0; state < kept.size(); ++state) {
    for (uint32_t c = 0; c < distinct.size(); ++c) minimal.cells.push_back(distinct[c][state]);
  }
  return minimal;
}

}  // namespace shiftwork
