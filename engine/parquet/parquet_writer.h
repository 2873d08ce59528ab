#pragma once

#include <memory>

#include "engine/columns/batch_writer.h"

namespace shiftwork {

// It can start over only in a file that is positional().
std::unique_ptr<BatchWriter> make_parquet_writer(const WriterOptions& options, OutputFile& file);

}  // namespace shiftwork
