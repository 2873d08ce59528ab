#pragma once

#include <memory>

#include "engine/tables/scan_table.h"
#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

constexpr uint32_t kMaxScanStates = 20'000;

// Composes the lexer with the best view of the parser that fits. Reads `lr` and `framing` of `tables`.
// Null if none fits in kMaxScanStates, which leaves every record to the reference driver.
std::shared_ptr<const ScanTable> build_scan_table(const PatternSet& set, const TableSet& tables);

}  // namespace shiftwork
