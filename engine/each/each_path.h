// The path of --each, matched against a value's names and indices one level at a time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

class EachPath {
 public:
  // A bit for each number of parts that the way to a value may have used. There can be several, as names may hold dots.
  using Progress = uint64_t;
  static constexpr Progress kAtRoot = 1;

  // "." is the root itself. Throws Error for an empty part, or too many.
  EachPath(const std::string& path, char separator);

  const std::string& text() const { return path_; }
  const std::vector<std::string>& parts() const { return parts_; }
  bool is_reached(Progress progress) const { return (progress >> parts_.size() & 1) != 0; }
  Progress by_name(Progress progress, std::string_view name) const;
  Progress by_index(Progress progress, uint64_t index) const;
  // No index from this one on is named by a part.
  uint64_t index_bound() const { return index_bound_; }
  bool starts_with_index() const { return by_index(kAtRoot, 0) != 0 || (!parts_.empty() && indices_[0] != kNoIndex); }

 private:
  static constexpr uint64_t kNoIndex = UINT64_MAX;

  std::string path_;
  std::vector<std::string> parts_;
  std::vector<size_t> starts_;     // per part, in `path_`
  std::vector<uint64_t> indices_;  // per part
  uint64_t index_bound_ = 0;
};

}  // namespace shiftwork
