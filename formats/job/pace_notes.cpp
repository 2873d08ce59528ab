#include "formats/job/pace_notes.h"

#include <fmt/format.h>

#include <algorithm>

namespace shiftwork {

std::vector<std::string> pace_notes(const TableSet& tables, const Stats& stats) {
  constexpr size_t kMostNotes = 5;
  std::vector<std::pair<std::string, uint64_t>> mistakes(stats.lexed_twice.begin(), stats.lexed_twice.end());
  std::ranges::stable_sort(mistakes, std::greater(), &std::pair<std::string, uint64_t>::second);
  mistakes.resize(std::min(mistakes.size(), kMostNotes));
  std::vector<std::string> notes;
  notes.reserve(mistakes.size() + 1);
  for (const auto& [mistake, count] : mistakes) {
    notes.push_back(fmt::format("{} token{} lexed twice: {}", count, count == 1 ? "" : "s", mistake));
  }
  if (tables.lexer && !tables.layouts && !tables.scan && !tables.forecast && !stats.tokens) {
    notes.emplace_back("every token is lexed on its own, since the grammar has no table for scanning in lanes");
  }
  return notes;
}

}  // namespace shiftwork
