#pragma once

#include <memory>

#include "engine/tables/forecast_table.h"
#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// Where rows and list elements end has to be asked at every token.
inline bool can_forecast(const Framing& framing) {
  return framing.kind != RecordKind::kRow && framing.kind != RecordKind::kElements;
}

// Reads `lr`, `framing` and `lexer` of `tables`. Null unless can_forecast(), and where it would be too large.
std::shared_ptr<ForecastTable> build_forecast_table(const PatternSet& set, const TableSet& tables);

}  // namespace shiftwork
