// --unpack: parses a text field with a second format, and puts the result in its place.
#pragma once

#include "engine/block/record_step.h"

namespace shiftwork {

class Unpack final : public RecordStep {
 public:
  // `format` is what messages call the tables. Throws Error.
  Unpack(std::string path, const std::string& format, std::shared_ptr<const TableSet> tables);

  std::vector<std::string> paths() const override { return {path_}; }
  void extend(RecordType& type, const TimeOptions& time) const override;
  std::unique_ptr<Runner> make_runner(const BlockContext& context) const override;

 private:
  class Splicer;

  std::string path_, doubt_;
  std::shared_ptr<const TableSet> tables_;
};

}  // namespace shiftwork
