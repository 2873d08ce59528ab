#pragma once

#include <optional>

#include "engine/tables/scan_table.h"
#include "engine/tables/table_set.h"
#include "tablegen/lexer/contexts.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

constexpr uint32_t kMaxScanStates = 20'000;

struct ComposedScan {
  ScanTable table;
  bool has_all_marks;  // else it fails on the records that need the others
};

// Composes the lexer with a view of the parser, if that fits in `max_states`. Reads `lr` and `framing` of `tables`.
std::optional<ComposedScan> compose_scan(const PatternSet& set, const TableSet& tables, const LexingContexts& contexts,
                                         uint32_t max_states);

}  // namespace shiftwork
