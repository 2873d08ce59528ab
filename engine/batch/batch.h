// Parses a list of inputs in parallel, with results in input order.
#pragma once

#include <functional>
#include <memory>

#include "engine/block/options.h"
#include "engine/input/input.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

// Opens the input with the given index. A run calls it once per input, from any worker, shortly before the input's
// turn. For a run with keep_input to be followed by another, it must hand out the same source again for a pipe.
using InputOpener = std::function<Input(size_t index)>;

// Throws Error, after committing everything that precedes the fault. The caller finishes the writer.
Stats run_batch(size_t input_count, const InputOpener& open, RecordWriter& writer, const RunOptions& options);

}  // namespace shiftwork
