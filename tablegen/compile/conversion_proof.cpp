#include "tablegen/compile/conversion_proof.h"

#include <fmt/format.h>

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
    case Conversion::Type::kFloat: return "-?[0-9]{1,18}(\\.[0-9]{1,40})?";
    case Conversion::Type::kBool: return "true|false";
    default: return nullptr;
  }
}

// One byte that is among `bytes`, or that is not.
RegexPtr byte_among(std::string_view bytes, bool is_among) {
  std::string members;
  for (unsigned byte = 0; byte < 256; ++byte) {
    if ((bytes.find(static_cast<char>(byte)) != std::string_view::npos) == is_among)
      members += fmt::format("\\x{:02X}", byte);
  }
  return members.empty() ? Regex::of(CharacterClass{}) : parse_regex("[" + members + "]");
}

// The texts of which strip() leaves one that `core` matches. It would eat into a core that starts or ends as the rest.
RegexPtr before_stripping(const RegexPtr& core, const Conversion& conversion) {
  using Kind = Regex::Kind;
  auto run_of = [](RegexPtr byte) { return Regex::repeat(std::move(byte), 0, Regex::kUnbounded); };
  RegexPtr anything = run_of(byte_among("", false));
  RegexPtr firm = Regex::of(Kind::kIntersection,
                            {core, Regex::of(Kind::kSequence, {byte_among(conversion.strip_front, false), anything}),
                             Regex::of(Kind::kSequence, {anything, byte_among(conversion.strip_back, false)})});
  RegexPtr empty = Regex::of(Kind::kIntersection, {core, Regex::literal("")});
  return Regex::of(Kind::kSequence,
                   {run_of(byte_among(conversion.strip_front, true)), Regex::of(Kind::kUnion, {firm, empty}),
                    run_of(byte_among(conversion.strip_back, true))});
}

}  // namespace

uint32_t safe_length(const Dfa& pattern, const Conversion& conversion) {
  constexpr unsigned kLongestTrim = 32;
  if (!conversion.fallible()) return UINT32_MAX;
  Conversion plain{.trim_front = conversion.trim_front,
                   .trim_back = conversion.trim_back,
                   .strip_front = conversion.strip_front,
                   .strip_back = conversion.strip_back,
                   .null_spellings = conversion.null_spellings,
                   .type = conversion.type};
  const char* spellings = safe_spellings(conversion.type);
  if (spellings == nullptr || conversion != plain || plain.trim_front + plain.trim_back > kLongestTrim) return 0;
  std::vector<RegexPtr> safe{parse_regex(spellings)};
  for (const std::string& null : conversion.null_spellings) safe.push_back(Regex::literal(null));
  RegexPtr any_byte = byte_among("", false), stripped = Regex::of(Regex::Kind::kUnion, std::move(safe));
  if (!plain.strip_front.empty() || !plain.strip_back.empty()) stripped = before_stripping(stripped, plain);
  RegexPtr trimmed =
      Regex::of(Regex::Kind::kSequence, {Regex::repeat(any_byte, plain.trim_front, plain.trim_front), stripped,
                                         Regex::repeat(any_byte, plain.trim_back, plain.trim_back)});
  try {
    uint32_t unsafe = shortest_excess(pattern, build_dfa(*trimmed));
    return unsafe == UINT32_MAX ? unsafe : unsafe - 1;
  } catch (const RegexError&) {
    return 0;  // too large to prove, so it is checked
  }
}

}  // namespace shiftwork
