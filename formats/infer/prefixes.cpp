#include "formats/infer/prefixes.h"

#include <algorithm>

namespace shiftwork::inference {

const PcrePattern& Prefixes::pattern(const std::string& regex) {
  return patterns_.try_emplace(regex, "^(?:" + regex + ")").first->second;
}

size_t Prefixes::count(const std::string& regex, const Texts& texts) { return select(regex, texts).size(); }

Texts Prefixes::groups(const std::string& regex, const Texts& texts, size_t group) {
  const PcrePattern& compiled = pattern(regex);
  Texts found;
  std::span<const size_t> at;
  for (std::string_view text : texts) {
    if (compiled.search(text, at) != PcrePattern::Outcome::kMatch || at[2 * group] == PcrePattern::kUnset) continue;
    found.push_back(text.substr(at[2 * group], at[2 * group + 1] - at[2 * group]));
  }
  return found;
}

Texts Prefixes::after(const std::string& regex, const Texts& texts) {
  const PcrePattern& compiled = pattern(regex);
  Texts found;
  std::span<const size_t> at;
  for (std::string_view text : texts) {
    if (compiled.search(text, at) == PcrePattern::Outcome::kMatch) found.push_back(text.substr(at[1]));
  }
  return found;
}

Texts Prefixes::select(const std::string& regex, const Texts& texts, bool matching) {
  const PcrePattern& compiled = pattern(regex);
  Texts found;
  for (std::string_view text : texts) {
    if ((compiled.search(text) == PcrePattern::Outcome::kMatch) == matching) found.push_back(text);
  }
  return found;
}

std::string literal_regex(std::string_view text) {
  std::string regex;
  for (char c : text) {
    if (std::string_view(R"(\/.[](){}*+?|^$)").find(c) != std::string_view::npos) regex += '\\';
    regex += c == '\t' ? "\\t" : std::string(1, c);
  }
  return regex;
}

std::string other_than(std::string_view bytes) {
  std::string regex = "[^";
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (bytes.find(bytes[i]) != i) continue;
    if (std::string_view(R"(\/[]-)").find(bytes[i]) != std::string_view::npos) regex += '\\';
    regex += bytes[i] == '\t' ? "\\t" : std::string(1, bytes[i]);
  }
  return regex + "\\n]";
}

size_t distinct_count(Texts texts) {
  std::ranges::sort(texts);
  return std::unique(texts.begin(), texts.end()) - texts.begin();
}

std::pair<std::string_view, size_t> most_frequent(const Texts& texts) {
  std::map<std::string_view, size_t> counts;
  for (std::string_view text : texts) ++counts[text];
  std::pair<std::string_view, size_t> best;
  for (const auto& entry : counts) {
    if (entry.second > best.second) best = entry;
  }
  return best;
}

}  // namespace shiftwork::inference
