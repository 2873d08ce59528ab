// The DFA against PCRE2, whose results the test spells out by itself.
#include <fmt/format.h>

#include <cstdlib>

#include "engine/tables/layout_set.h"
#include "engine/value/pcre_pattern.h"
#include "tests/formats/patterns/matching.h"

namespace shiftwork::test {
namespace {

class PatternMaker {
 public:
  explicit PatternMaker(unsigned seed) : random_(seed) {}

  std::string pattern() {
    std::string start = pick({"", "", "^", "(?i)"}), before = sequence(1), inside = choice(2);
    return fmt::format("{}{}(?<z>{}){}", start, random_() % 2 == 0 ? before : "", inside, sequence(2));
  }

  std::string line() {
    std::string text = pick({"a", "b", "1", "-"});
    for (size_t size = random_() % 10; size > 0; --size) text += pick({"a", "a", "b", "b", "1", " ", "-", "K", "é"});
    return text;
  }

 private:
  std::string pick(std::initializer_list<const char*> texts) { return std::data(texts)[random_() % texts.size()]; }

  std::string choice(int depth) {
    std::string text = sequence(depth);
    while (random_() % 3 == 0) text += "|" + sequence(depth);
    return text;
  }

  std::string sequence(int depth) {
    std::string text;
    for (size_t size = 1 + random_() % 2; size > 0; --size) text += item(depth);
    // A repeat of what can be empty has no DFA.
    return depth < 2 && random_() % 8 != 0 ? text + pick({"\\w", ".", "[ab]"}) : text;
  }

  std::string item(int depth) {
    if (random_() % 9 == 0) return pick({"\\b", "\\B", "$", "^", "(?=a)", "(?![b1])", "(?<=b)", "(?<!\\d)", "(?= |$)"});
    std::string text =
        pick({"a", "b", " ", "1", ".", ".", "\\w", "\\S", "\\d", "[ab]", "[^a]", "[^-k]", "é", "[[:alpha:]]"});
    if (depth > 0 && random_() % 2 == 0) {
      text = pick({"(", "(?:", "(?>", "(?<x>", "(?P<y>", "(?<x>", "(?i:"});
      text += choice(depth - 1) + ")";
    }
    return text +
           pick({"", "", "", "", "", "*", "+", "?", "*?", "+?", "??", "*+", "++", "{2}", "{1,2}", "{0,2}?", "{2,}"});
  }

  std::mt19937 random_;
};

// By the first pattern that matches.
std::string expected_record(const std::vector<PcrePattern>& patterns, const std::vector<std::string>& fields,
                            const std::string& line) {
  for (const PcrePattern& pattern : patterns) {
    std::span<const size_t> at;
    if (pattern.search(line, at) != PcrePattern::Outcome::kMatch) continue;
    std::string record;
    for (const std::string& field : fields) {
      std::string value = "null";
      for (const auto& [name, n] : pattern.named_groups()) {
        if (name != field || value != "null" || at[2 * n] == PcrePattern::kUnset) continue;
        value = '"' + line.substr(at[2 * n], at[2 * n + 1] - at[2 * n]) + '"';
      }
      record += fmt::format("{}\"{}\":{}", record.empty() ? "{" : ",", field, value);
    }
    return record + "}\n";
  }
  return "";
}

}  // namespace

TEST_CASE("random patterns give what PCRE2 gives, also on the fast path") {
  const char* asked = std::getenv("SHIFTWORK_PATTERN_SEEDS");
  uint64_t accepted = 0, fast = 0;
  for (unsigned seed = 0; seed < (asked != nullptr ? std::stoul(asked) : 60); ++seed) {
    PatternMaker maker(seed);
    std::vector<std::string> formats, fields;
    std::vector<PcrePattern> patterns;
    for (size_t i = 0; i <= seed % 2; ++i) {
      formats.push_back("regex:" + maker.pattern());
      for (const auto& group : patterns.emplace_back(formats.back().substr(6)).named_groups()) {
        if (std::ranges::find(fields, group.name) == fields.end()) fields.push_back(group.name);
      }
    }
    std::string text, expected;
    for (int i = 0; i < 120;) {
      std::string line = maker.line();
      auto gives_up = [&](const PcrePattern& pattern) { return pattern.search(line) == PcrePattern::Outcome::kLimit; };
      if (std::ranges::any_of(patterns, gives_up)) continue;
      text += line + (++i % 7 == 0 ? "\r\n" : "\n");
      expected += expected_record(patterns, fields, line);
    }
    CAPTURE(seed, formats, text);
    Parsed parsed = parse_text(layout_tables(formats), text);
    REQUIRE(parsed.output == expected);
    REQUIRE(parsed.stats.accepted + parsed.stats.rejected == 120);
    accepted += parsed.stats.accepted;
    fast += parsed.stats.fast_path_records;
  }
  CHECK(fast * 3 > accepted);
}

}  // namespace shiftwork::test
