#pragma once

#include "engine/packed/folded_image.h"

namespace shiftwork {

std::unique_ptr<PackedParser> make_folded_parser(const PlainTables& plain, std::shared_ptr<FoldedImage> image,
                                                 uint64_t max_depth, std::pmr::memory_resource* memory);

}  // namespace shiftwork
