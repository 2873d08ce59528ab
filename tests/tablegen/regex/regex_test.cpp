#include "tablegen/regex/regex.h"

#include <fmt/format.h>

#include <map>
#include <random>
#include <set>
#include <sstream>

#include "tablegen/regex/describe.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork {
namespace {

bool full_match(std::string_view regex, std::string_view text) { return compile_regex(regex).matches(text); }

std::string fault_of(std::string_view regex) {
  try {
    compile_regex(regex);
  } catch (const RegexError& error) {
    return fmt::format("{}: {}", error.offset, error.what());
  }
  return "no error";
}

Dfa over_alphabet(const std::string& regex, const std::string& alphabet) {
  std::string characters;
  for (char c : alphabet) characters += fmt::format("\\x{:02X}", c);
  return compile_regex(fmt::format("({})&[{}]*", regex, characters), {.textbook = true});
}

// A line reads: name, alphabet, live/all states, and equivalent expressions.
void check_language(const std::string& line) {
  INFO(line);
  std::istringstream words(line);
  std::string name, alphabet, first;
  uint32_t live = 0, all = 0;
  char slash = 0;
  words >> name >> alphabet >> live >> slash >> all >> first;
  ByteSet bytes;
  for (char c : alphabet) bytes.set(c);
  Dfa dfa = over_alphabet(first, alphabet);
  CHECK(dfa.state_count() - 1 == live);
  CHECK((dfa_table(dfa, bytes).find("no dead state") != std::string::npos) == (live == all));
  for (std::string other; words >> other;) {
    CHECK(!shortest_difference(dfa, over_alphabet(other, alphabet)));
    CHECK(!shortest_difference(over_alphabet(other, alphabet), dfa));
  }
}

TEST_CASE("equivalent expressions have one minimal DFA") {
  check_language("alternating xy 2/3 (xy)*x x(yx)*");
  check_language("no-double-x xy 2/3 ~(.*xx.*) (y|xy)*(x|ε)");
  check_language("third-from-end xy 8/8 (x|y)*x(x|y){2}");
  check_language("nothing x 0/1 x+&~(xx*) ∅+");
}

TEST_CASE("the textbook's regular languages") {
  std::optional<std::string> path = test::shared_path("textbook/README.md");
  if (!path) return;
  std::istringstream lines(test::read_file(*path));
  int count = 0;
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(fmt::format("R{} ", count + 1))) continue;
    check_language(line);
    ++count;
  }
  CHECK(count == 21);
}

TEST_CASE("a difference is shown by a shortest string") {
  CHECK(shortest_difference(compile_regex("x*y?z"), compile_regex("x+y?z|yz")) == "z");
  CHECK(shortest_difference(compile_regex("x*"), compile_regex("x+")) == "");
  CHECK(!shortest_difference(compile_regex("x+"), compile_regex("x*")));
}

// A random expression over a and b, with the strings of up to kLongest letters that it matches.
struct Language {
  static constexpr size_t kLongest = 6;

  std::string regex;
  std::set<std::string> strings;
};

std::set<std::string> concatenated(const std::set<std::string>& left, const std::set<std::string>& right) {
  std::set<std::string> joined;
  for (const std::string& a : left) {
    for (const std::string& b : right) {
      if (a.size() + b.size() <= Language::kLongest) joined.insert(a + b);
    }
  }
  return joined;
}

std::set<std::string> repeated(const std::set<std::string>& part, size_t least, size_t most) {
  std::set<std::string> power{""}, all;
  for (size_t count = 0; count <= most; ++count, power = concatenated(power, part)) {
    if (count >= least) all.insert(power.begin(), power.end());
  }
  return all;
}

Language random_language(std::mt19937& random, int depth, const std::set<std::string>& everything) {
  const Language atoms[] = {{"a", {"a"}}, {"b", {"b"}}, {"[ab]", {"a", "b"}}, {"[^a]", {"b"}}, {"ε", {""}}};
  if (depth == 0) return atoms[random() % std::size(atoms)];
  Language x = random_language(random, depth - 1, everything),
           y = random_language(random, random() % depth, everything);
  auto where = [&](auto holds) {
    std::set<std::string> kept;
    std::copy_if(everything.begin(), everything.end(), std::inserter(kept, kept.end()), holds);
    return kept;
  };
  size_t least = random() % 3, most = least + random() % 3;
  switch (random() % 8) {
    case 0:
      return {"(" + x.regex + "|" + y.regex + ")",
              where([&](auto& s) { return x.strings.contains(s) || y.strings.contains(s); })};
    case 1:
      return {"(" + x.regex + "&" + y.regex + ")",
              where([&](auto& s) { return x.strings.contains(s) && y.strings.contains(s); })};
    case 2: return {"(~" + x.regex + ")", where([&](auto& s) { return !x.strings.contains(s); })};
    case 3: return {fmt::format("({}{{{},}})", x.regex, least), repeated(x.strings, least, Language::kLongest)};
    case 4: return {fmt::format("({}{{{},{}}})", x.regex, least, most), repeated(x.strings, least, most)};
    default: return {"(" + x.regex + y.regex + ")", concatenated(x.strings, y.strings)};
  }
}

TEST_CASE("random expressions match what their definition says") {
  const std::set<std::string> everything = repeated({"a", "b"}, 0, Language::kLongest);
  std::mt19937 random(7);
  for (int round = 0; round < 300; ++round) {
    Language language = random_language(random, 1 + round % 4, everything);
    Dfa dfa = compile_regex(language.regex, {.textbook = true});
    std::set<std::string> matched;
    for (const std::string& text : everything) {
      if (dfa.matches(text)) matched.insert(text);
    }
    INFO(language.regex);
    REQUIRE(matched == language.strings);
  }
}

// Moore's algorithm: slow, and plainly right.
std::vector<uint32_t> refine_slowly(const std::vector<uint32_t>& next, uint32_t width, std::vector<uint32_t> block) {
  for (std::vector<uint32_t> old; old != block;) {
    old = block;
    std::map<std::vector<uint32_t>, uint32_t> numbers;
    for (size_t state = 0; state < old.size(); ++state) {
      std::vector<uint32_t> signature{old[state]};
      for (uint32_t c = 0; c < width; ++c) signature.push_back(old[next[state * width + c]]);
      block[state] = numbers.try_emplace(signature, numbers.size()).first->second;
    }
  }
  return block;
}

TEST_CASE("partition refinement agrees with Moore's algorithm") {
  std::mt19937 random(3);
  for (int round = 0; round < 500; ++round) {
    uint32_t states = 1 + random() % 40, width = 1 + random() % 3;
    std::vector<uint32_t> next(states * width), initial(states);
    for (uint32_t& target : next) target = random() % 2 == 0 ? 0 : random() % states;
    for (uint32_t& block : initial) block = random() % 5 / 2 * 1000;
    REQUIRE(coarsest_partition(next, width, initial) == refine_slowly(next, width, initial));
  }
}

TEST_CASE("classes, escapes and flags") {
  CHECK(full_match(R"(\d\w\s\D\W\S)", "1_ x-y"));
  CHECK(full_match("[[:upper:][:digit:]_-]+", "A1_-"));
  CHECK(full_match("[]a]+[^]]", "]ab"));
  CHECK(full_match(R"([\s\S]+)", "a\n\xE9"));
  CHECK(full_match(R"([^\S\n]+)", " \t"));
  CHECK(!full_match(R"([^\S\n])", "\n"));
  CHECK(full_match(R"(^(?:a{2}|b{1,})c{,1}\.\x41\t)", "aa.A\t"));
  CHECK(full_match("(?i)straße[^x]é", "STRAßEyÉ"));
  CHECK(!full_match("(?i:[^x])", "X"));
  CHECK(full_match("a{b}&~", "a{b}&~"));
  CHECK(!full_match(".", "\n"));
}

TEST_CASE("characters are UTF-8, and stray bytes pass where anything may") {
  CHECK(full_match(R"(é\u{20AC}\u00E9\xE9)", "é€é\xE9"));
  CHECK(full_match("[α-ω]+", "λογος"));
  CHECK(!full_match("[α-ω]", "a"));
  CHECK(full_match(".", "😀"));
  CHECK(full_match(".", "\xA9"));
  CHECK(full_match(".{3}", "a€\xE9"));
  CHECK(!full_match(".{3}", "€"));
  CHECK(full_match("(a[^x]*){2}",
                   "a\xA9"
                   "a"));
  CHECK(compile_regex("[^\"]*").state_count() == 2);
  CHECK(compile_regex(R"(([^"\\]|\\.)*)").state_count() == 3);
  CHECK(full_match("[^»]+", "a«€"));
  CHECK(!full_match("[^»]+", "a»"));
  CHECK(!full_match("[^»]+", "a\xC2"));
  CHECK(!full_match(R"([^\x80-\xFF]+)", "é"));
}

TEST_CASE("a range of code points matches exactly those") {
  Dfa dfa = compile_regex(R"([\u{7A}-\u{10412}])");
  for (uint32_t code = 0; code < 0x11000; ++code) {
    std::string text;
    append_character(text, {code});
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (dfa.matches(text) != (code >= 0x7A && code <= 0x10412 && !is_surrogate)) FAIL(code);
  }
  CHECK(!dfa.matches("\xC1\xBA"));
}

TEST_CASE("a record's start may be anchored at both ends") {
  Dfa dfa = compile_record_start("^---$|^BEGIN( |$)");
  CHECK(dfa.matches("---\n"));
  CHECK(!dfa.matches("---"));
  CHECK(dfa.matches("BEGIN "));
  CHECK_THROWS_WITH(compile_record_start("a)"),
                    "in /a)/ at column 2: this ')' closes nothing; write \\) for the character");
}

TEST_CASE("a bad regex is refused at its fault") {
  auto [regex, fault] = GENERATE(table<std::string, std::string>({
      {"(a)\\1", "3: back-references"},
      {"a(?=b)", "1: look-around"},
      {"a.*?b", "3: lazy quantifiers"},
      {"a(b", "1: this '(' is never closed"},
      {"[a-", "0: this '[' is never closed"},
      {"[z-a]", "1: this range runs backwards"},
      {"a|*", "2: '*' has nothing to repeat"},
      {"a{3,2}", "1: the count's first number"},
      {"a{99999999999}", "2: a count is at most"},
      {"a^", "1: '^' can only start"},
      {"a$", "1: '$' can only end"},
      {"\\bword", "0: the assertion \\b"},
      {"\\u{D800}", "0: a byte is written"},
      {"[[:letter:]]", "1: there is no class"},
      {"a\\", "1: the pattern ends in a backslash"},
      {std::string(100'000, '('), "200: the pattern nests"},
      {"[ab]*a[ab]{30}", "0: the pattern's automaton is too large"},
      {"((a{1000}){1000}){1000}", "0: the pattern's automaton is too large"},
  }));
  CHECK(fault_of(regex).substr(0, fault.size()) == fault);
}

TEST_CASE("a DFA is shown as a table and as Graphviz") {
  Dfa dfa = compile_regex("-?[0-9]+");
  CHECK(dfa_table(dfa, ~ByteSet()) ==
        "3 states, 4 with the dead state\n"
        "      -  [0-9]\n"
        ">  1  2      3\n"
        "   2  -      3\n"
        " * 3  -      3\n"
        "> start, * accepting, - dead\n");
  CHECK(dfa_graphviz(compile_regex("[^\"]*")).find(R"(1 -> 1 [label="[^\"]"];)") != std::string::npos);
}

}  // namespace
}  // namespace shiftwork
