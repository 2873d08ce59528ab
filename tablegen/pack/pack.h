#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engine/packed/packed_tables.h"

namespace shiftwork {

// Every encoding that pack_tables knows, without "auto".
std::vector<std::string_view> table_encoding_names();

// Packs `lr` in the named encoding, or "auto". `sample` holds sentences closed by kEndToken, or nothing; what it
// touches is folded and laid out first. Throws Error for an unknown name.
std::shared_ptr<const PackedTables> pack_tables(const LrTable& lr, std::string_view encoding,
                                                std::span<const uint16_t> sample = {});

}  // namespace shiftwork
