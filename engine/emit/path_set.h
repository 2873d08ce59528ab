// Finds several paths in record after record, looking at each key once.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/emit/selection.h"

namespace shiftwork {

// PathFinder defines the results, and is asked wherever more than plain keys decide.
class PathSet {
 public:
  void add(std::string_view path);
  size_t size() const { return paths_.size(); }

  // The node of each path, or kNone. Valid until the next call.
  std::span<const uint32_t> find(const Record& record);
  // As PathFinder's.
  bool take_used_text() {
    used_text_ |= finder_.take_used_text();
    return std::exchange(used_text_, false);
  }

 private:
  // A name of up to 32 bytes, filled with zeros.
  using Name = std::array<uint64_t, 4>;
  // Paths share the parts that they start with. The first is the record.
  struct Part {
    Name name{};
    uint32_t first_child = 0, sibling = 0;
    uint32_t node = kNone;  // in the current record
  };
  struct Path {
    FieldPath text;
    uint32_t part;  // its last, or 0 if it has none
  };

  uint32_t part_below(uint32_t parent, std::string_view name);
  bool find_children(const Record& record, const Part& parent);

  std::vector<Part> parts_ = std::vector<Part>(1);
  std::vector<Path> paths_;
  std::vector<uint32_t> nodes_;
  PathFinder finder_;
  bool used_text_ = false, saw_dot_ = false;
};

}  // namespace shiftwork
