#pragma once

#include <memory>

#include "engine/emit/writers.h"

namespace shiftwork {

// With `selected`, the columns' names are --select paths.
std::unique_ptr<RecordWriter> make_parquet_writer(const Columns& columns, bool selected, OutputFile& file);

}  // namespace shiftwork
