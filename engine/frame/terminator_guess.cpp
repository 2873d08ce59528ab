#include "engine/frame/terminator_guess.h"

#include <algorithm>

#include "engine/frame/framer.h"
#include "engine/scan/token_roles.h"
#include "engine/tables/forecast_table.h"

namespace shiftwork {

// How deep in brackets the block starts is not known, so the guess is the first of the shallowest terminators nearby.
uint64_t guess_after_terminator(OpenBlock& block, uint64_t overhang) {
  const BlockTask& task = block.task();
  const TableSet& tables = block.tables();
  const ForecastTable& forecast = *tables.forecast;
  const Window& window = block.window();
  const uint64_t from = task.begin - std::min(task.begin - block.context().input.first_offset, kLookback / 2);
  block.read_from(from);
  block.read_to(task.end + overhang);

  uint64_t guess = kUnlimited;
  int64_t depth = 0, least_depth = INT64_MAX;
  uint32_t state = forecast.steps.start, page = 0;
  for (uint64_t at = from; at < std::min(task.end, window.end()); ++at) {
    if (guess != kUnlimited && (tables.framing.nesting.empty() || at > guess + kLookback / 2)) break;
    const uint32_t cell = forecast.steps.cell(state, *window.at(at));
    const auto mark = static_cast<uint8_t>(cell);
    state = cell >> 8;
    if (mark == kNoMark) continue;
    uint32_t pattern = forecast.meanings[page * ForecastTable::kMarksPerPage + mark].pattern;
    page = forecast.page_of(mark);
    if (pattern == kNone) continue;
    const uint32_t token = token_of(tables, pattern);
    depth += tables.framing.nesting_of(token);
    if (at < task.begin || depth >= least_depth || tables.framing.terminator(token) == nullptr) continue;
    guess = at;
    least_depth = depth;
  }
  return guess;
}

}  // namespace shiftwork
