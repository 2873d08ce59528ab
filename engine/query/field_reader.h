// Finds the value at one path in record after record.
#pragma once

#include <string>

#include "engine/emit/selection.h"

namespace shiftwork {

class FieldReader {
 public:
  FieldReader(std::string path, const RecordType& type) : path_(std::move(path)) {
    if (path_.find('.') != std::string::npos || std::ranges::count(type.names, path_) != 1) return;
    name_ = static_cast<uint32_t>(std::ranges::find(type.names, path_) - type.names.begin());
  }

  const std::string& path() const { return path_; }

  // The node, or kNone. A field that the grammar names is found by that name's number, with no look at any text.
  uint32_t find(const Record& record) {
    std::span<const Node> nodes = record.shape->nodes;
    if (name_ != kNone && nodes[0].kind == Node::Kind::kObject) {
      // While the members are single nodes, no step waits for the load before it.
      uint32_t i = 1;
      while (i < nodes[0].size && nodes[i].size == 1 && nodes[i].name != name_) ++i;
      for (; i < nodes[0].size; i += nodes[i].size) {
        if (nodes[i].name == name_) return i;
      }
    }
    return finder_.find(record, path_);
  }

  // Valid until the next call. An object or an array is a kJson without text.
  Scalar value_of(const Record& record, uint32_t index) {
    if (index == kNone) return {};
    const Node& node = record.shape->nodes[index];
    switch (node.kind) {
      case Node::Kind::kLeaf:
        return record.shape->type->converters[node.index].convert(record.slice(node.extent), scratch_);
      case Node::Kind::kComputed: return record.computed[node.index];
      case Node::Kind::kNull: return {};
      default: return {.type = Scalar::Type::kJson};
    }
  }

 private:
  std::string path_;
  uint32_t name_ = kNone;
  PathFinder finder_;
  std::string scratch_;
};

}  // namespace shiftwork
