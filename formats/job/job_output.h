// Where a job's records go.
#pragma once

#include "engine/output/output_file.h"
#include "formats/job/job_state.h"

namespace shiftwork {

// Those of --types.
std::vector<Column> column_types(const JobOptions& options);

// Both sample the input where the output needs that, and then parse it.
Stats write_records(Job::State& job, OutputFile& file, PartFolder* parts = nullptr);
// To `on_batch`, if there is one.
Stats deliver_records(Job::State& job);

}  // namespace shiftwork
