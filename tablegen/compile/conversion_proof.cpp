#include "tablegen/compile/conversion_proof.h"

#include <set>
#include <utility>

#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

bool is_subset(const Dfa& inner, const Dfa& outer) {
  std::set<std::pair<uint32_t, uint32_t>> seen{{inner.start, outer.start}};
  std::vector<std::pair<uint32_t, uint32_t>> pending(seen.begin(), seen.end());
  while (!pending.empty()) {
    auto [a, b] = pending.back();
    pending.pop_back();
    if (b == 0 || (inner.accepting[a] != 0 && outer.accepting[b] == 0)) return false;
    for (unsigned byte = 0; byte < 256; ++byte) {
      std::pair next(inner.step(a, byte), outer.step(b, byte));
      if (next.first != 0 && seen.insert(next).second) pending.push_back(next);
    }
  }
  return true;
}

const char* safe_spellings(Conversion::Type type) {
  switch (type) {
    case Conversion::Type::kInt: return "-?[0-9]{1,18}";
    case Conversion::Type::kNumber: return "-?(0|[1-9][0-9]*)(\\.[0-9]+)?([eE][-+]?[0-9]+)?";
    case Conversion::Type::kBool: return "true|false";
    default: return nullptr;
  }
}

}  // namespace

bool always_converts(const Dfa& pattern, const Conversion& conversion) {
  if (!conversion.fallible()) return true;
  Conversion bare{.null_spellings = conversion.null_spellings, .type = conversion.type};
  const char* spellings = safe_spellings(conversion.type);
  if (spellings == nullptr || conversion != bare) return false;
  std::vector<RegexPtr> safe{parse_regex(spellings)};
  for (const std::string& null : conversion.null_spellings) safe.push_back(Regex::literal(null));
  return is_subset(pattern, build_dfa(*Regex::of(Regex::Kind::kUnion, std::move(safe))));
}

}  // namespace shiftwork
