#pragma once

#include "engine/emit/writers.h"

namespace shiftwork {

// `file` outlives the writer, whose finish() also finishes the file. Throws Error for options that do not go together.
std::unique_ptr<RecordWriter> make_writer(const WriterOptions& options, OutputFile& file);

}  // namespace shiftwork
