#pragma once

#include "engine/emit/writers.h"

namespace shiftwork {

// Throws Error for options that do not go together.
void check_writer_options(const WriterOptions& options, const OutputFile& file);

// Checks them too. `file` outlives the writer, whose finish() also finishes the file.
std::unique_ptr<RecordWriter> make_writer(const WriterOptions& options, OutputFile& file);

}  // namespace shiftwork
