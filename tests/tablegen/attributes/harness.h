// Runs a grammar's attribute rules on text, under a chosen strategy.
#pragma once

#include <string>
#include <vector>

#include "engine/attributes/evaluator.h"

namespace shiftwork::test {

class AttributeRun {
 public:
  explicit AttributeRun(const std::string& grammar);
  explicit AttributeRun(TableSet tables);

  const TableSet& tables() const { return *type_.tables; }
  // "a=1 b=true", or "offset: message". Checks that every strategy that applies gives the same.
  std::string fields(const std::string& text) const;
  // Each node's attributes, spelled as above, in the order of the reductions.
  std::vector<std::string> nodes(const std::string& text,
                                 attributes::Strategy strategy = attributes::Strategy::kVisitPlans) const;
  std::string fields_by(attributes::Strategy strategy, const std::string& text) const;

 private:
  RecordType type_;
};

}  // namespace shiftwork::test
