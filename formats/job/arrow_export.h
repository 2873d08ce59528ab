// Hands types and column batches over through Arrow's C data interface.
#pragma once

#include <memory>

#include "engine/columns/column_batch.h"
#include "shiftwork/arrow_abi.h"

namespace shiftwork {

void export_schema(const Field& table, ArrowSchema* out);
// Without a copy. The batch lives until `out` and every child moved out of it are released.
void export_batch(const Field& table, std::unique_ptr<ColumnBatch> batch, ArrowArray* out);

}  // namespace shiftwork
