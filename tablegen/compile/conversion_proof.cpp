#include "tablegen/compile/conversion_proof.h"

#include <set>
#include <utility>

#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

// The length of the shortest text that `inner` matches and `outer` does not, or UINT32_MAX.
uint32_t shortest_excess(const Dfa& inner, const Dfa& outer) {
  using Pair = std::pair<uint32_t, uint32_t>;
  std::set<Pair> seen{{inner.start, outer.start}};
  std::vector<Pair> level(seen.begin(), seen.end());
  for (uint32_t length = 0; !level.empty(); ++length) {
    for (auto [a, b] : std::exchange(level, {})) {
      if (inner.accepting[a] != 0 && outer.accepting[b] == 0) return length;
      for (unsigned byte = 0; byte < 256; ++byte) {
        Pair next(inner.step(a, byte), outer.step(b, byte));
        if (next.first != 0 && seen.insert(next).second) level.push_back(next);
      }
    }
  }
  return UINT32_MAX;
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

uint32_t safe_length(const Dfa& pattern, const Conversion& conversion) {
  constexpr unsigned kLongestTrim = 32;
  if (!conversion.fallible()) return UINT32_MAX;
  Conversion plain{.trim_front = conversion.trim_front,
                   .trim_back = conversion.trim_back,
                   .null_spellings = conversion.null_spellings,
                   .type = conversion.type};
  const char* spellings = safe_spellings(conversion.type);
  if (spellings == nullptr || conversion != plain || plain.trim_front + plain.trim_back > kLongestTrim) return 0;
  std::vector<RegexPtr> safe{parse_regex(spellings)};
  for (const std::string& null : conversion.null_spellings) safe.push_back(Regex::literal(null));
  RegexPtr any_byte = parse_regex("[\\x00-\\xFF]");
  RegexPtr trimmed = Regex::of(Regex::Kind::kSequence, {Regex::repeat(any_byte, plain.trim_front, plain.trim_front),
                                                        Regex::of(Regex::Kind::kUnion, std::move(safe)),
                                                        Regex::repeat(any_byte, plain.trim_back, plain.trim_back)});
  try {
    uint32_t unsafe = shortest_excess(pattern, build_dfa(*trimmed));
    return unsafe == UINT32_MAX ? unsafe : unsafe - 1;
  } catch (const RegexError&) {
    return 0;  // too large to prove, so it is checked
  }
}

}  // namespace shiftwork
