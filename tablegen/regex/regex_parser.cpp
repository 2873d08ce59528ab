// From the text of a regular expression to its tree, by recursive descent.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

constexpr uint32_t kMaxRepeatCount = 10'000;

// The ranges of a POSIX class; none for an unknown name.
std::vector<CodeRange> named_ranges(std::string_view name) {
  using std::string_view_literals::operator""sv;
  constexpr std::pair<std::string_view, std::string_view> kBounds[] = {
      {"alpha", "AZaz"},     {"digit", "09"},
      {"alnum", "09AZaz"},   {"upper", "AZ"},
      {"lower", "az"},       {"blank", "\t\t  "},
      {"space", "\t\r  "},   {"punct", "!/:@[`{~"},
      {"print", " ~"},       {"graph", "!~"},
      {"xdigit", "09AFaf"},  {"word", "09AZ__az"},
      {"ascii", "\0\x7F"sv}, {"cntrl", "\0\x1F\x7F\x7F"sv}};
  std::vector<CodeRange> ranges;
  for (auto [known, bounds] : kBounds) {
    for (size_t i = 0; known == name && i < bounds.size(); i += 2) {
      ranges.push_back({static_cast<uint8_t>(bounds[i]), static_cast<uint8_t>(bounds[i + 1])});
    }
  }
  return ranges;
}

class RegexParser {
 public:
  RegexParser(std::string_view text, const RegexSyntax& syntax) : size_(text.size()), rest_(text), syntax_(syntax) {}

  RegexPtr parse() {
    RegexPtr regex = alternatives();
    if (!rest_.empty()) fail(offset(), "this ')' closes nothing; write \\) for the character");
    return regex;
  }

 private:
  using Kind = Regex::Kind;

  size_t offset() const { return size_ - rest_.size(); }
  [[noreturn]] static void fail(size_t offset, const std::string& message) { throw RegexError(offset, message); }

  bool accept(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  bool at_sequence_end() const {
    return rest_.empty() || rest_[0] == '|' || rest_[0] == ')' || (syntax_.textbook && rest_[0] == '&');
  }

  RegexPtr alternatives() {
    if (++depth_ > kMaxRegexDepth) throw RegexError::too_deep(offset());
    bool ignore_case = accept("(?i)"), at_start = at_start_;
    std::vector<RegexPtr> choices;
    do {
      std::vector<RegexPtr> conditions;
      do {
        at_start_ = at_start;
        conditions.push_back(sequence());
      } while (accept("&"));
      choices.push_back(Regex::of(Kind::kIntersection, std::move(conditions)));
    } while (accept("|"));
    --depth_;
    RegexPtr regex = Regex::of(Kind::kUnion, std::move(choices));
    return ignore_case ? Regex::of(Kind::kIgnoreCase, {regex}) : regex;
  }

  RegexPtr sequence() {
    std::vector<RegexPtr> parts;
    while (!at_sequence_end()) {
      if (at_start_ && accept("^")) continue;
      parts.push_back(factor());
      at_start_ = false;
    }
    return Regex::of(Kind::kSequence, std::move(parts));
  }

  RegexPtr factor() {
    bool complemented = false;
    while (syntax_.textbook && accept("~")) {
      complemented = !complemented;
      if (at_sequence_end()) fail(offset(), "expected an expression after '~'");
    }
    RegexPtr regex = atom();
    while (std::optional<CodeRange> count = quantifier()) {
      regex = Regex::repeat(regex, count->first, count->last);
      if (syntax_.textbook) continue;
      if (rest_.starts_with('?')) {
        fail(offset(),
             "lazy quantifiers are not supported: the longest match wins; exclude what ends the text, "
             "as in \"[^\"]*\"");
      }
      if (rest_.starts_with('+')) fail(offset(), "possessive quantifiers are not supported; leave out this '+'");
    }
    return complemented ? Regex::of(Kind::kComplement, {regex}) : regex;
  }

  std::optional<CodeRange> quantifier() {
    if (accept("*")) return CodeRange{0, Regex::kUnbounded};
    if (accept("+")) return CodeRange{1, Regex::kUnbounded};
    if (accept("?")) return CodeRange{0, 1};
    if (!at_count()) return std::nullopt;
    size_t start = offset();
    accept("{");
    uint32_t least = number().value_or(0), most = accept(",") ? number().value_or(Regex::kUnbounded) : least;
    if (!accept("}")) fail(start, "a count is written {m}, {m,} or {m,n}; write \\{ for the character");
    if (least > most) fail(start, "the count's first number is greater than its second");
    return CodeRange{least, most};
  }

  bool at_count() const {
    size_t digit = rest_.starts_with("{,") ? 2 : 1;
    return rest_.starts_with('{') && rest_.size() > digit && std::isdigit(static_cast<uint8_t>(rest_[digit])) != 0;
  }

  std::optional<uint32_t> number() {
    uint32_t value = UINT32_MAX;
    const char* end = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr;
    if (end == rest_.data()) return std::nullopt;
    if (value > kMaxRepeatCount) fail(offset(), fmt::format("a count is at most {}", kMaxRepeatCount));
    rest_.remove_prefix(end - rest_.data());
    return value;
  }

  RegexPtr atom() {
    size_t start = offset();
    if (rest_[0] == '*' || rest_[0] == '+' || rest_[0] == '?' || at_count()) {
      fail(start, fmt::format("'{0}' has nothing to repeat; write \\{0} for the character", rest_[0]));
    }
    if (accept("(")) return group(start);
    if (accept("[")) return bracket(start);
    if (accept(".")) return Regex::of(CharacterClass{{{'\n', '\n'}}, {}, true});
    if (accept("^")) fail(start, "'^' can only start a pattern; write \\^ for the character");
    if (accept("$")) return line_end(start);
    if (syntax_.textbook && accept("ε")) return Regex::of(Kind::kSequence, {});
    if (syntax_.textbook && accept("∅")) return Regex::of(CharacterClass{});
    if (RegexPtr regex = fragment()) return regex;
    if (std::optional<CharacterClass> characters = shorthand()) return Regex::of(*characters);
    return Regex::of(character());
  }

  RegexPtr line_end(size_t start) {
    if (!syntax_.line_end || !at_sequence_end()) {
      fail(start, "'$' can only end a pattern that starts records; write \\$ for the character");
    }
    return Regex::of(Character{'\n'});
  }

  RegexPtr group(size_t start) {
    if (accept("?=") || accept("?!") || accept("?<=") || accept("?<!")) {
      fail(start, "look-around is not supported; combine patterns with & and ~ instead");
    }
    bool ignore_case = accept("?i:");
    if (!ignore_case && (accept("?<") || accept("?P<"))) {
      fail(start, "named groups are not supported; fields come from labels in rules");
    }
    if (!ignore_case && !accept("?:") && rest_.starts_with('?')) {
      fail(start, "of the groups that start with '(?', only (?:...), (?i:...) and a leading (?i) are supported");
    }
    RegexPtr regex = alternatives();
    if (!accept(")")) fail(start, "this '(' is never closed; write \\( for the character");
    return ignore_case ? Regex::of(Kind::kIgnoreCase, {regex}) : regex;
  }

  RegexPtr fragment() {
    if (!syntax_.fragment || !rest_.starts_with('{')) return nullptr;
    auto end = std::find_if(rest_.begin() + 1, rest_.end(),
                            [](uint8_t c) { return std::isalnum(c) == 0 && c != '_' && c != '-'; });
    std::string_view name(rest_.begin() + 1, end);
    if (name.empty() || end == rest_.end() || *end != '}') return nullptr;
    RegexPtr regex = syntax_.fragment(name);
    if (!regex) fail(offset(), fmt::format("no earlier %define names {}; write \\{{ for the character", name));
    rest_.remove_prefix(name.size() + 2);
    return regex;
  }

  // \d, \w, \s and their negations.
  std::optional<CharacterClass> shorthand() {
    constexpr std::string_view kLetters = "dwsDWS", kNames[] = {"digit", "word", "space"};
    size_t index = rest_.size() >= 2 && rest_[0] == '\\' ? kLetters.find(rest_[1]) : std::string_view::npos;
    if (index == std::string_view::npos) return std::nullopt;
    rest_.remove_prefix(2);
    return CharacterClass{named_ranges(kNames[index % 3]), {}, index >= 3};
  }

  std::optional<CharacterClass> posix_class() {
    size_t end = rest_.find(":]", 2);
    if (!rest_.starts_with("[:") || end == std::string_view::npos || rest_.find(']') < end) return std::nullopt;
    std::string_view name = rest_.substr(2, end - 2);
    CharacterClass characters{named_ranges(name)};
    if (characters.ranges.empty()) fail(offset(), fmt::format("there is no class [:{}:]", name));
    rest_.remove_prefix(end + 2);
    return characters;
  }

  Character character() {
    size_t start = offset();
    if (!accept("\\")) return take_character(rest_);
    if (std::optional<Character> escaped = take_escape(rest_)) return *escaped;
    if (rest_.empty()) fail(start, "the pattern ends in a backslash");
    char letter = rest_[0];
    auto is_one_of = [&](std::string_view letters) { return letters.find(letter) != std::string_view::npos; };
    if (is_one_of("123456789k")) fail(start, "back-references are not supported; an attribute rule can compare texts");
    if (is_one_of("bBAzZG")) fail(start, fmt::format("the assertion \\{} is not supported", letter));
    if (is_one_of("pP")) fail(start, "Unicode properties are not supported; list ranges, as in [a-z\\u{C0}-\\u{24F}]");
    if (is_one_of("xu0")) fail(start, "a byte is written \\xHH, and a code point \\u{H...} or \\uHHHH");
    fail(start, fmt::format("unknown escape \\{}", letter));
  }

  RegexPtr bracket(size_t start) {
    CharacterClass listed{.negated = accept("^")};
    std::vector<CharacterClass> negated_parts;
    do {
      if (rest_.empty()) fail(start, "this '[' is never closed; write \\[ for the character");
      std::optional<CharacterClass> part = shorthand();
      if (!part) part = posix_class();
      if (!part) {
        add_range(listed);
      } else if (part->negated) {
        negated_parts.push_back(*part);
      } else {
        listed.ranges.insert(listed.ranges.end(), part->ranges.begin(), part->ranges.end());
      }
    } while (!accept("]"));
    return Regex::of(negated_parts.empty() ? listed : with_negated_parts(listed, negated_parts));
  }

  // [a\S] is everything but the spaces that are not listed.
  static CharacterClass with_negated_parts(CharacterClass listed, const std::vector<CharacterClass>& parts) {
    for (const CharacterClass& part : parts) {
      for (CodeRange range : other_code_points(part.ranges)) listed.ranges.push_back(range);
    }
    return {other_code_points(listed.ranges), {}, !listed.negated};
  }

  void add_range(CharacterClass& characters) {
    size_t start = offset();
    Character first = character(), last = first;
    if (rest_.size() >= 2 && rest_[0] == '-' && rest_[1] != ']') {
      rest_.remove_prefix(1);
      if (shorthand()) fail(start, "a range cannot end in a class; put '-' last for the character");
      last = character();
    }
    if (first.value > 0x7F && first.raw != last.raw) fail(start, "a range cannot join a raw byte and a code point");
    if (first.value > last.value) fail(start, "this range runs backwards; put '-' last for the character");
    characters.add(first, last);
  }

  size_t size_;
  std::string_view rest_;
  const RegexSyntax& syntax_;
  uint32_t depth_ = 0;
  bool at_start_ = true;
};

}  // namespace

RegexPtr parse_regex(std::string_view text, const RegexSyntax& syntax) { return RegexParser(text, syntax).parse(); }

}  // namespace shiftwork
