#include "engine/base/did_you_mean.h"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace shiftwork {
namespace {

bool same_letter(unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); }

// Insertions, deletions, replacements and swaps of neighbours each count one.
size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + !same_letter(a[i - 1], b[j - 1])});
      bool swapped = i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]);
      if (swapped) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view typed, const std::vector<std::string>& names) {
  size_t letters = typed.size() - std::min(typed.find_first_not_of('-'), typed.size());
  size_t tolerated = (letters + 1) / 3, least = tolerated + 1;
  const std::string* best = nullptr;
  for (const std::string& name : names) {
    size_t distance = edit_distance(typed, name);
    if (letters >= 3 && name.starts_with(typed)) distance = std::min(distance, tolerated);
    if (distance >= least) continue;
    least = distance;
    best = &name;
  }
  return best != nullptr ? "; did you mean '" + *best + "'?" : "";
}

}  // namespace shiftwork
