// What `shiftwork schema` does: finds the types that fit all of a job's records.
#pragma once

#include "shiftwork/job.h"

namespace shiftwork {

struct Schema {
  struct Field {
    std::string path;  // with * for the elements of a list
    std::string type, example;
    uint64_t nulls = 0;  // or missing
  };

  std::vector<Field> fields;
  JobStats stats;
};

// As `types = {"auto"}` would; other entries of `types` settle their fields. `output`, if set, gets the file for
// "@FILE". The types are those of whole records, so `select`, `where` and `shard` must be unset. Throws Error.
Schema infer_schema(JobOptions options);

}  // namespace shiftwork
