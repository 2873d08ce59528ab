// --where: lets through the records for which a condition holds. It converts only the fields that it tests.
#pragma once

#include <atomic>
#include <deque>

#include "engine/block/record_step.h"
#include "engine/query/condition.h"

namespace shiftwork {

class Where final : public RecordStep {
 public:
  struct Field {
    std::string path;
    size_t offset = 0;                        // of its first use in the expression
    mutable std::atomic<bool> found = false;  // in any record so far
  };

  // Throws Error.
  explicit Where(std::string expression);

  const std::string& expression() const { return expression_; }
  const std::deque<Field>& fields() const { return fields_; }

  std::vector<std::string> paths() const override;
  std::unique_ptr<Runner> make_runner(const BlockContext& context) const override;

 private:
  void list_fields(const Condition& condition);

  std::string expression_;
  Condition condition_;
  std::deque<Field> fields_;
};

}  // namespace shiftwork
