// Finding the fields that --select names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/emit/members.h"

namespace shiftwork {

// The name under which flat outputs and --select know a record that is no object.
constexpr std::string_view kValueColumn = "value";

// Whether the names of a record's fields come from the input.
inline bool has_varying_fields(const ValueSchema& schema) {
  return schema.has_keys || schema.root == ValueSchema::Root::kStartValue;
}

// Throws Error for a path that is repeated or absurdly long.
void check_paths(const std::vector<std::string>& paths);

// A path's parts are member names and array indices. A name may itself contain dots; the shortest that leads on wins.
class PathFinder {
 public:
  // The node of the value, or kNone.
  uint32_t find(const Record& record, std::string_view path);

  // Whether find() looked at the record's text since this was last asked. If not, its results hold for the shape.
  bool take_used_text() { return std::exchange(used_text_, false); }

 private:
  uint32_t find_below(const Record& record, uint32_t node, std::string_view path);
  uint32_t find_member(const Record& record, uint32_t object, std::string_view name);
  bool key_says(const Converter& converter, std::string_view matched, std::string_view name);

  MemberNamer namer_;
  bool used_text_ = false;
};

}  // namespace shiftwork
