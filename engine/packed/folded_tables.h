// The `folded` encoding: plain tables, and the list of cells to fold before parsing starts. Each parser folds these
// into an image of its own, and adds what its input turns out to need, up to a budget. Sentences that need more
// are parsed with the plain tables.
#pragma once

#include "engine/packed/folded_image.h"

namespace shiftwork {

constexpr std::string_view kFoldedEncoding = "folded";

// Throws Error if a fold is out of range.
std::shared_ptr<const PackedTables> make_folded_tables(std::shared_ptr<const PlainTables> plain,
                                                       std::vector<Fold> folds);

// What parsing these sentences folds, with the most used rows first.
std::vector<Fold> folds_for(const PlainTables& plain, std::span<const uint16_t> sentences);

}  // namespace shiftwork
