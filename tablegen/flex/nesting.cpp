#include "tablegen/flex/nesting.h"

namespace shiftwork::flex {
namespace {

bool counts_up_in(const ActionCase& each, uint32_t condition, const std::string& counter) {
  const std::vector<ModeChange>& changes = each.meaning.action.changes;
  return std::ranges::count(each.conditions, condition) != 0 && each.meaning.raised.contains(counter) &&
         (changes.empty() || changes == std::vector<ModeChange>{{ModeChange::kSet, condition}});
}

void add_twin(std::vector<ActionCase>& cases, uint32_t condition, uint32_t twin, const std::string& counter) {
  std::vector<ActionCase> result;
  for (ActionCase& each : cases) {
    ActionCase inner = each;
    const std::optional<ActionMeaning::Countdown>& countdown = each.meaning.countdown;
    if (counts_up_in(each, condition, counter)) {
      std::erase(each.conditions, condition);
      inner.conditions = {condition, twin};
      inner.meaning.action.changes = {{ModeChange::kPush, twin}};
      result.push_back(inner);
    } else if (std::ranges::count(each.conditions, condition) != 0 && countdown && countdown->counter == counter) {
      inner.conditions = {twin};
      inner.meaning = {.action = countdown->inside};
      inner.meaning.action.changes = {{ModeChange::kPop}};
      result.push_back(inner);
      each.meaning.doubts.erase(kChangeInDoubt);
    } else if (std::ranges::count(each.conditions, condition) != 0) {
      each.conditions.push_back(twin);
    }
    if (!each.conditions.empty()) result.push_back(std::move(each));
  }
  cases = std::move(result);
}

}  // namespace

void count_by_stack(std::vector<std::vector<ActionCase>>& rules, std::vector<std::string>& conditions) {
  std::map<uint32_t, std::string> counters;  // by start condition
  for (const std::vector<ActionCase>& cases : rules) {
    for (const ActionCase& each : cases) {
      for (uint32_t condition : each.conditions) {
        if (each.meaning.countdown) counters.try_emplace(condition, each.meaning.countdown->counter);
      }
    }
  }
  for (const auto& entry : counters) {
    auto counts_up = [&](const ActionCase& each) { return counts_up_in(each, entry.first, entry.second); };
    auto has_opener = [&](const std::vector<ActionCase>& cases) { return std::ranges::any_of(cases, counts_up); };
    if (conditions.size() + 2 >= kMaxModes || std::ranges::none_of(rules, has_opener)) continue;
    auto twin = static_cast<uint32_t>(conditions.size());
    conditions.push_back(conditions[entry.first] + "_nested");
    for (std::vector<ActionCase>& cases : rules) add_twin(cases, entry.first, twin, entry.second);
  }
}

}  // namespace shiftwork::flex
