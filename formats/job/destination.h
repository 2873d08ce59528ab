// What -o names: a file, or a folder of parts. Nothing appears before publish().
#pragma once

#include <optional>

#include "engine/output/part_folder.h"
#include "formats/job/job_state.h"

namespace shiftwork {

class Destination {
 public:
  // Throws Error.
  explicit Destination(Job::State& job);

  OutputFile& file() { return parts_ ? parts_->first_file() : *file_; }
  // Null for a file.
  PartFolder* parts() { return parts_ ? &*parts_ : nullptr; }
  void publish();

 private:
  std::optional<OutputFile> file_;
  std::optional<PartFolder> parts_;
};

}  // namespace shiftwork
