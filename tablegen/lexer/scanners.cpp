// Chooses the view of the parser that the lexer is composed with. A scan table is the fastest way, since it brings
// cached shapes and parsing in lanes, but a token that it gets wrong costs a second look at the record, and its size
// is that of the lexer times the view. A forecast has neither fault.
#include "tablegen/lexer/scanners.h"

#include <algorithm>
#include <set>

#include "tablegen/lexer/compose.h"
#include "tablegen/lexer/contexts.h"
#include "tablegen/lexer/forecast.h"
#include "tablegen/lexer/twins.h"

namespace shiftwork {
namespace {

// Knowing the top states, or the stack to some depth, is worth less than a small table.
constexpr uint32_t kMaxCoarseScanStates = 3000, kMaxUnrolledContexts = 600, kMostUnrolledTokens = 32;
constexpr uint32_t kMostMarkedTokens = 240;
// For Lua, composing takes 50 ms, in which a forecast gets through 20 MB.
constexpr size_t kKeywordsOfALanguage = 8;

size_t count_patterns(const PatternSet& set) {
  return std::ranges::count_if(set.patterns, [](const Pattern& pattern) { return pattern.dfa != nullptr; });
}

size_t count_keywords(const PatternSet& set) {
  return std::ranges::count_if(set.patterns, [](const Pattern& pattern) {
    return pattern.literal ? is_word_byte(pattern.literal->front()) : pattern.whole_word;
  });
}

// Whether a scan that knows only the top states would mistake a token of some stack among `stacks`.
bool top_states_mislead(const PatternSet& set, const LexingContexts& tops, const LexingContexts& stacks) {
  std::set<std::pair<uint32_t, uint32_t>> seen{{0, 0}};
  std::map<std::vector<uint32_t>, LexingContexts> by_offer;
  for (std::vector<std::pair<uint32_t, uint32_t>> pending{{0, 0}}; !pending.empty();) {
    const LexingContext &top = tops.list[pending.back().first], &stack = stacks.list[pending.back().second];
    pending.pop_back();
    if (top.candidates.size() != stack.candidates.size()) by_offer[top.candidates].list.push_back({stack.candidates});
    for (auto [token, next] : stack.next) {
      auto found = top.next.find(token);
      if (found != top.next.end() && seen.emplace(found->second, next).second)
        pending.emplace_back(found->second, next);
    }
  }
  return std::ranges::any_of(by_offer, [&](const auto& entry) {
    return !context_is_irrelevant(set, entry.second, {.list = {{entry.first}}});
  });
}

// Every stack down to a few levels of nesting, where nothing less tells the tokens apart. Deeper records fail.
std::optional<ComposedScan> compose_unrolled(const PatternSet& set, const TableSet& tables,
                                             const LexingContexts& tops) {
  if (count_patterns(set) >= kMostUnrolledTokens) return std::nullopt;
  std::optional<LexingContexts> shallow = exact_contexts(set, tables, Unrolling{2, kMaxUnrolledContexts});
  if (!shallow || !top_states_mislead(set, tops, *shallow)) return std::nullopt;
  for (uint32_t levels : {6, 4, 3}) {
    std::optional<LexingContexts> stacks = exact_contexts(set, tables, Unrolling{levels, kMaxUnrolledContexts});
    if (auto scan = stacks ? compose_scan(set, tables, *stacks, kMaxCoarseScanStates) : std::nullopt) return scan;
  }
  return std::nullopt;
}

// Whether the scan table, if it sets one, settles every token.
bool choose_scan_table(const PatternSet& set, TableSet& tables) {
  auto keep = [&](std::optional<ComposedScan> scan) {
    if (scan) tables.scan = std::make_shared<const ScanTable>(std::move(scan->table));
    return scan && scan->has_all_marks;
  };
  const RecordKind kind = tables.framing.kind;
  if (set.has_modes() || (count_patterns(set) >= kMostMarkedTokens && can_forecast(tables.framing))) return false;
  // The elements of a list are scanned as one stretch, with no context to tell where one ends.
  if (kind == RecordKind::kElements) return keep(compose_scan(set, tables, free_contexts(set, tables), kMaxScanStates));

  if (std::optional<LexingContexts> exact = exact_contexts(set, tables)) {
    bool is_complete = keep(compose_scan(set, tables, *exact, kMaxScanStates));
    if (tables.scan) return is_complete;
  }
  if (kind == RecordKind::kFile && count_keywords(set) >= kKeywordsOfALanguage) return false;
  const LexingContexts free = free_contexts(set, tables);
  const std::optional<LexingContexts> tops = top_state_contexts(set, tables);
  const bool needs_context = !tops || !context_is_irrelevant(set, *tops, free);
  if (tops && can_forecast(tables.framing)) keep(compose_unrolled(set, tables, *tops));
  if (tops && needs_context && !tables.scan) keep(compose_scan(set, tables, *tops, kMaxCoarseScanStates));
  return !tables.scan && keep(compose_scan(set, tables, free, kMaxScanStates)) && !needs_context;
}

}  // namespace

void build_scanners(const PatternSet& set, TableSet& tables) {
  if (std::optional<PatternSet> merged = can_forecast(tables.framing) ? merge_twins(set, tables) : std::nullopt) {
    if (std::shared_ptr<ForecastTable> forecast = build_forecast_table(set, tables)) {
      choose_scan_table(*merged, tables);
      forecast->scan_merges_twins = tables.scan != nullptr;
      tables.forecast = std::move(forecast);
      return;
    }
  }
  bool is_complete = choose_scan_table(set, tables);
  // The scan of one long record fails whole, if only for a NUL in a comment.
  if (!is_complete || tables.framing.kind == RecordKind::kFile) tables.forecast = build_forecast_table(set, tables);
}

}  // namespace shiftwork
