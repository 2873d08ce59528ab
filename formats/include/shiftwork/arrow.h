// A job's records as Arrow batches, through Arrow's C stream interface, so that no Arrow library is needed.
#pragma once

#include <exception>
#include <functional>

#include "shiftwork/arrow_abi.h"
#include "shiftwork/job.h"

namespace shiftwork {

// Both are called inside one of the stream's callbacks, on the consumer's thread, and must not throw.
struct ArrowStreamHandlers {
  std::function<void(const JobStats&)> on_end;         // after the last batch; not for a stream released before that
  std::function<void(std::exception_ptr)> on_failure;  // what get_schema or get_next is about to report as a number
};

// Fills `out` with a stream of record batches that have the columns of the job's Parquet output. `output`, `to` and
// `on_batch` must be unset. It lists the inputs and compiles the format at once, which may throw Error.
//
// The first get_schema or get_next finds the columns, which takes a pass over the input where types are inferred.
// The first get_next starts the threads, which stay a few batches ahead. Batches own their memory and outlive the
// stream. Releasing the stream stops the threads. A fault, a reject past `max_rejects` and `cancel` all make get_next
// fail, with EIO, EINVAL, ENOMEM or ECANCELED: a stream never just ends early.
void export_arrow_stream(JobOptions options, ArrowArrayStream* out, ArrowStreamHandlers handlers = {});

}  // namespace shiftwork
