// Matching at the start of many texts. The regexes keep to what PCRE2 and the grammar language read alike, so that
// what was tried here can be written into the grammar as it is.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/value/pcre_pattern.h"

namespace shiftwork::inference {

using Texts = std::vector<std::string_view>;

class Prefixes {
 public:
  const PcrePattern& pattern(const std::string& regex);
  // How many of the texts start with a match.
  size_t count(const std::string& regex, const Texts& texts);
  double share(const std::string& regex, const Texts& texts) {
    return texts.empty() ? 0 : static_cast<double>(count(regex, texts)) / static_cast<double>(texts.size());
  }
  // Of the texts that start with a match, what its group `group` holds, or what follows the match.
  Texts groups(const std::string& regex, const Texts& texts, size_t group = 0);
  Texts after(const std::string& regex, const Texts& texts);
  // Those that start with a match, or those that do not.
  Texts select(const std::string& regex, const Texts& texts, bool matching = true);

 private:
  std::map<std::string, PcrePattern> patterns_;
};

std::string literal_regex(std::string_view text);
// Any character but a line feed and those in `bytes`.
std::string other_than(std::string_view bytes);

size_t distinct_count(Texts texts);
// The most frequent, and how often it occurs. Among equals it is the first in sorted order.
std::pair<std::string_view, size_t> most_frequent(const Texts& texts);

}  // namespace shiftwork::inference
