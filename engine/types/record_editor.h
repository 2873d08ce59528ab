// Makes a record like another, with some of its values changed.
#pragma once

#include <unordered_map>
#include <vector>

#include "engine/base/arena.h"
#include "engine/value/record.h"

namespace shiftwork {

// One per worker and input. It outlives the records that it makes.
class RecordEditor {
 public:
  void clear() {
    replaced_.clear();
    values_.clear();
    wrapped_.clear();
  }
  // The node and all below it. The value's text must last as long as the record.
  void replace(uint32_t node, const Scalar& value) {
    replaced_.push_back(node);
    values_.push_back(value);
  }
  // Makes the node the one element of an array.
  void wrap(uint32_t node) { wrapped_.push_back(node); }

  void apply(Record& record, Arena& arena);

 private:
  // Records that shared a shape and were changed alike share one again, and with it the encoder's plan.
  struct SharedShape {
    std::vector<Node> nodes;
    std::unique_ptr<ShapePlan> plan;
    Shape shape;
  };

  void restructure(std::span<const Node> before);
  const Shape* shared_shape(const Shape& before);

  std::vector<uint32_t> replaced_, wrapped_;
  std::vector<Scalar> values_;
  std::vector<Node> nodes_;
  std::unordered_map<uint64_t, SharedShape> shared_;
};

}  // namespace shiftwork
