#pragma once

#include "engine/columns/batch_writer.h"

namespace shiftwork {

// One worker's encoder of BatchBlocks. `table` has the columns and any `_extra`. All of it outlives the encoder.
std::unique_ptr<RecordEncoder> make_batch_builder(const Field& table, const Columns& columns,
                                                  const WriterOptions& options, SpareBatches& spares);

}  // namespace shiftwork
