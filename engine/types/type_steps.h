// What --types and --null do to each record, before --where and any output see it.
#pragma once

#include <map>
#include <mutex>

#include "engine/block/record_step.h"
#include "engine/value/field.h"

namespace shiftwork {

// Rejects a record with a value that does not convert. With `rewrites`, the others get the converted values; without,
// converting is left to a column batch, which is quicker at it.
class TypeStep final : public RecordStep {
 public:
  // `record` is a struct, or else only the start of paths.
  TypeStep(Field record, TypeContext context, bool rewrites);

  std::vector<std::string> paths() const override;
  bool reads_all() const override { return record_.type == Field::Type::kStruct; }
  std::unique_ptr<Runner> make_runner(const BlockContext& context) const override;

  enum Sighting : uint8_t { kFound = 1, kDecimalPoint = 2, kDecimalComma = 4 };
  // After the run, by path. Points and commas are noted where the input allows both.
  const std::map<std::string, uint8_t>& sightings() const { return sightings_; }

 private:
  class Retyper;

  Field record_;
  TypeContext context_;
  bool rewrites_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, uint8_t> sightings_;
};

std::shared_ptr<const RecordStep> make_null_step(std::vector<std::string> spellings);

}  // namespace shiftwork
