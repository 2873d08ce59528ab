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

// A path, prepared for many searches.
class FieldPath {
 public:
  explicit FieldPath(std::string_view path = {}) { assign(path); }
  void assign(std::string_view path) { padded_.assign(path).append(kPadding, '\0'); }
  std::string_view text() const { return {padded_.data(), padded_.size() - kPadding}; }

 private:
  std::string padded_;
};

// A path's parts are member names and array indices. A name may itself contain dots; the shortest that leads on wins.
class PathFinder {
 public:
  // The node of the value, or kNone.
  uint32_t find(const Record& record, const FieldPath& path);
  uint32_t find(const Record& record, std::string_view path) {
    if (path != latest_.text()) latest_.assign(path);
    return find(record, latest_);
  }

  // Whether find() looked at the record's text since this was last asked. If not, its results hold for the shape.
  bool take_used_text() { return std::exchange(used_text_, false); }

 private:
  uint32_t find_below(const Record& record, uint32_t node, std::string_view path);
  uint32_t find_member(const Record& record, uint32_t object, std::string_view name);
  uint32_t find_numbered(const Record& record, uint32_t object, std::string_view name);
  bool key_says(const Converter& converter, std::string_view matched, std::string_view name);

  FieldPath latest_;
  MemberNamer namer_;
  bool used_text_ = false;
};

}  // namespace shiftwork
