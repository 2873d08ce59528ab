// Where a sequence of documents goes on after a broken one.
#pragma once

#include <cstdint>

#include "engine/each/token_feed.h"

namespace shiftwork {

struct NextDocument {
  uint64_t end_of_rest;  // of the broken one
  uint64_t begin;        // kUnlimited if there is none
};

// The error is at `from`, inside `depth` brackets. It keeps `oldest_needed` at what the feed must not let go of.
NextDocument find_next_document(TokenFeed& feed, const OpenBlock& block, uint64_t from, size_t depth,
                                uint64_t& oldest_needed);

}  // namespace shiftwork
