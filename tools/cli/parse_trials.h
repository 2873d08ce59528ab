// Trial runs of the engine over a corpus, to learn what `parse` would take with other tables.
#pragma once

#include "engine/packed/packed_tables.h"
#include "tools/cli/run_options.h"

namespace shiftwork::cli {

class ParseTrials {
 public:
  // Comes before the run is first parsed, so that its pipes keep what was read of them.
  explicit ParseTrials(Run& run);

  // The seconds that checking the whole corpus takes. Of pipes, only the records of the `first` run count.
  double seconds_with(std::shared_ptr<const PackedTables> packed, const Stats& first);

 private:
  Run& run_;
};

}  // namespace shiftwork::cli
