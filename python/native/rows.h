#pragma once

#include "python/native/capsules.h"

namespace shiftwork::python {

// The rows from `begin` up to `end` as dicts of plain Python values, with no need for an Arrow library.
nanobind::list batch_rows(const Schema& schema, const Batch& batch, int64_t begin, int64_t end);

// For each child, a tuple of its name, Arrow's format for its type, and the like list of its own children.
nanobind::list schema_fields(const ArrowSchema& schema);

}  // namespace shiftwork::python
