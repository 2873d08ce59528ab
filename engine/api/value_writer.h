#pragma once

#include "engine/value/record_writer.h"
#include "shiftwork/parse.h"

namespace shiftwork {

// Builds Values side by side, and hands each block's to `options.on_batch`. It borrows the options.
std::unique_ptr<RecordWriter> make_value_writer(const ParseOptions& options, std::vector<std::string> select = {});

}  // namespace shiftwork
