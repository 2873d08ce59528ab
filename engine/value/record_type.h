#pragma once

#include "engine/input/input.h"
#include "engine/value/record.h"

namespace shiftwork {

// `with_source` adds the computed fields `file` and `line`.
RecordType make_record_type(const Input& input, const TimeOptions& time = {}, bool with_source = false);

}  // namespace shiftwork
