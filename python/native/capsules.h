// The capsules of Arrow's PyCapsule interface.
#pragma once

#include <nanobind/nanobind.h>

#include "python/native/run.h"

namespace shiftwork::python {

struct Schema {
  std::shared_ptr<const Owned<ArrowSchema>> owned;
};

using Batch = Owned<ArrowArray>;

nanobind::capsule schema_capsule(const Schema& schema);

// `source.next_batch()` gives a Batch, or None at the end; what it raises fails the stream. Releasing the stream calls
// `source.close()`. Both take the GIL, on whichever thread the consumer uses. Most batches come straight from `run`.
nanobind::capsule stream_capsule(Run& run, nanobind::object source);

}  // namespace shiftwork::python
