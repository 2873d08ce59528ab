// Finite views of the parser, as the lexer sees it: which tokens may come next, and where each leads.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

struct LexingContext {
  std::vector<uint32_t> candidates;  // patterns; every real candidate is among them
  std::map<SymbolId, uint32_t> next;
  bool may_end = false;
};

// The first context is the start of a record.
struct LexingContexts {
  std::vector<LexingContext> list;
  bool exact = false;
  // Where the contexts say little: per terminal, the patterns that can follow it anywhere. May be empty.
  std::vector<std::vector<uint32_t>> followers;
};

// Leaves out the stacks that hold a state more than `levels` times.
struct Unrolling {
  uint32_t levels, max_contexts;
};

// A context for each stack that can occur. Nothing where these are endless or too many.
std::optional<LexingContexts> exact_contexts(const PatternSet& set, const TableSet& tables,
                                             std::optional<Unrolling> unrolling = {});
// A context for each set of states that can be on top after some tokens, the rest of the stack being forgotten.
std::optional<LexingContexts> top_state_contexts(const PatternSet& set, const TableSet& tables);
// Every token everywhere, as in a lexer that knows nothing of the parser.
LexingContexts free_contexts(const PatternSet& set, const TableSet& tables);

// Whether lexing without context finds the same tokens in every sentence as `contexts` does.
bool context_is_irrelevant(const PatternSet& set, const LexingContexts& contexts, const LexingContexts& free);

}  // namespace shiftwork
