// Where a job's records go.
#pragma once

#include "engine/columns/batch_writer.h"
#include "engine/output/output_file.h"
#include "formats/job/job_state.h"
#include "formats/types/typing.h"

namespace shiftwork {

// Both sample the input where the output needs that, and then parse it.
Stats write_records(Job::State& job, OutputFile& file, PartFolder* parts = nullptr);
// To `on_batch`, if there is one.
Stats deliver_records(Job::State& job);

// For those and the Arrow stream: before the run, and after it.
void check_selection(Job::State& job);
void warn_of_set_aside(const Job::State& job, const BatchWriter& writer);

}  // namespace shiftwork
