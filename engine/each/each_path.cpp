#include "engine/each/each_path.h"

#include <algorithm>
#include <bit>

#include "engine/value/characters.h"
#include "engine/value/numbers.h"
#include "shiftwork/error.h"

namespace shiftwork {

EachPath::EachPath(const std::string& path, char separator) : path_(path) {
  constexpr size_t kMostParts = 63;
  for (size_t start = 0; start <= path.size() && path != ".";) {
    std::string part = path.substr(start, path.find(separator, start) - start);
    if (part.empty() || parts_.size() == kMostParts) {
      throw Error(Error::Kind::kUsage, std::string("--each takes a path such as a") + separator +
                                           "b, of at most 63 names and with no empty one, not '" + path + "'");
    }
    bool is_index = std::ranges::all_of(part, ascii::is_digit);
    indices_.push_back(is_index ? read_integer(part).value_or(INT64_MAX) : kNoIndex);
    if (is_index) index_bound_ = std::max(index_bound_, indices_.back() + 1);
    starts_.push_back(start);
    start += part.size() + 1;
    parts_.push_back(std::move(part));
  }
}

EachPath::Progress EachPath::by_name(Progress progress, std::string_view name) const {
  Progress reached = 0;
  for (size_t part = 0; part < parts_.size(); ++part) {
    if ((progress >> part & 1) == 0) continue;
    if (parts_[part] == "*") reached |= Progress{2} << part;
    if (!std::string_view(path_).substr(starts_[part]).starts_with(name)) continue;
    for (size_t last = part; last < parts_.size(); ++last) {
      if (starts_[last] + parts_[last].size() == starts_[part] + name.size()) reached |= Progress{2} << last;
    }
  }
  return reached;
}

EachPath::Progress EachPath::by_index(Progress progress, uint64_t index) const {
  Progress reached = 0;
  for (size_t part = 0; part < parts_.size(); ++part) {
    if ((progress >> part & 1) != 0 && (indices_[part] == index || parts_[part] == "*")) reached |= Progress{2} << part;
  }
  return reached;
}

}  // namespace shiftwork
