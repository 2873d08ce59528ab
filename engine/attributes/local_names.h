// A grammar's %local. Whether a name is local depends on its text, so a shape that records share cannot say it: a
// record that uses one gets a shape of its own, without those nodes.
#pragma once

#include <string>
#include <vector>

#include "engine/base/arena.h"
#include "engine/value/record.h"

namespace shiftwork {

class LocalNames {
 public:
  // `type` outlives it.
  explicit LocalNames(const RecordType& type);

  // The record's shape has nodes and a derivation. A new shape lies in `arena`.
  void leave_out(Record& record, Arena& arena);

 private:
  // A name comes into force, or goes out of it, before the text at this index into the record's positions.
  struct Change {
    uint32_t position;
    uint32_t field;
    Token name;
    bool declares;
  };

  void find_changes(const Derivation& derivation);
  void copy_array(const Record& record, std::span<const Node> array);
  std::string folded(const Record& record, uint32_t converter, Extent extent);

  const RecordType& type_;
  std::vector<uint8_t> declares_;  // per rule
  std::vector<Change> changes_;
  std::vector<Node> nodes_;
  std::string scratch_;
};

}  // namespace shiftwork
