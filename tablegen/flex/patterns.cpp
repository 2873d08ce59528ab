#include "tablegen/flex/patterns.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "tablegen/regex/describe.h"

namespace shiftwork::flex {
namespace {

std::string spell_member(uint8_t byte, std::string_view special) {
  constexpr std::string_view kControls = "\n\r\t\f\v", kLetters = "nrtfv";
  auto letter = static_cast<char>(byte);
  if (size_t index = kControls.find(letter); index != std::string_view::npos) return {'\\', kLetters[index]};
  if (byte < ' ' || byte > '~') return fmt::format("\\x{:02X}", byte);
  return special.find(letter) == std::string_view::npos ? std::string(1, letter) : std::string{'\\', letter};
}

ByteSet in_both_cases(ByteSet bytes) {
  for (unsigned upper = 'A'; upper <= 'Z'; ++upper)
    bytes[upper] = bytes[upper | 0x20] = bytes[upper] || bytes[upper | 0x20];
  return bytes;
}

// Of the string or the class at the start of `text`.
size_t enclosed_length(std::string_view text) {
  char closer = text[0] == '[' ? ']' : '"';
  size_t at = text.starts_with("[^]") ? 3 : text.starts_with("[]") ? 2 : 1;
  for (; at < text.size() && text[at] != closer && text[at] != '\n'; ++at) {
    std::string_view rest = text.substr(at);
    if (text[at] == '\\') ++at;
    if (closer == ']' && rest.starts_with("[:") && rest.find(":]", 2) + 1 == rest.find(']')) at += rest.find(']');
  }
  return std::min(text.size(), at + 1);
}

}  // namespace

std::string spell_regex_byte(uint8_t byte) { return spell_member(byte, "\\.^$|?*+()[]{}/"); }

std::string spell_byte_set(const ByteSet& bytes) {
  constexpr std::string_view kSpecial = "\\[]^-/";
  if (bytes.count() == 255 && !bytes['\n']) return ".";
  bool negated = (bytes.count() > 160 && !bytes.all()) || bytes.none();
  ByteSet listed = negated ? ~bytes : bytes;
  std::string text = negated ? "[^" : "[";
  text += spell_ranges(listed, [&](uint8_t byte) { return spell_member(byte, kSpecial); });
  return text + "]";
}

size_t pattern_length(std::string_view text) {
  size_t at = 0, depth = 0, spaced_depth = SIZE_MAX;
  while (at < text.size() && (depth >= spaced_depth || std::isspace(static_cast<uint8_t>(text[at])) == 0)) {
    std::string_view rest = text.substr(at);
    depth += rest[0] == '(';
    if (rest.starts_with("(?") && rest.find_first_of("x#") < rest.find_first_of(":-)"))
      spaced_depth = std::min(spaced_depth, depth);
    if (rest[0] == ')' && depth > 0 && depth-- == spaced_depth) spaced_depth = SIZE_MAX;
    at += rest[0] == '\\' ? 2 : rest[0] == '"' || rest[0] == '[' ? enclosed_length(rest) : 1;
  }
  return std::min(at, text.size());
}

class PatternTranslator::Parser {
 public:
  Parser(PatternTranslator& owner, std::string text, uint32_t depth)
      : owner_(owner),
        text_(std::move(text)),
        depth_(depth),
        flags_{owner.sections_.ignores_case},
        outermost_(flags_) {}

  RulePattern rule() {
    RulePattern pattern;
    while (splice_definition()) continue;
    pattern.at_line_start = accept("^");
    is_rule_ = true;
    pattern.head = owner_.finished(choices());
    if (accept("/")) {
      in_context_ = true;
      pattern.context = owner_.finished(choices());
    }
    if (accept("$")) {
      if (pattern.context) fail("a pattern has one trailing context: '/' or '$'");
      pattern.context = owner_.finished("\\n");
    }
    expect_end();
    return pattern;
  }

  std::string definition() {
    std::string regex = choices();
    expect_end();
    return regex;
  }

 private:
  struct Flags {
    bool ignores_case = false, dot_takes_all = false, ignores_spaces = false;
    bool operator==(const Flags&) const = default;
  };

  [[noreturn]] static void fail(const std::string& message) { throw RegexError(0, message); }
  std::string_view rest() const { return std::string_view(text_).substr(at_); }
  void expect_end() const {
    if (!rest().empty()) fail(fmt::format("unexpected '{}' in this pattern", rest()[0]));
  }
  bool accept(std::string_view word) {
    if (!rest().starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void pass_comments() {
    for (;;) {
      std::string_view closer = accept("(?#") ? ")" : flags_.ignores_spaces && accept("/*") ? "*/" : "";
      if (!closer.empty()) {
        at_ = std::min(text_.find(closer, at_), text_.size() - closer.size()) + closer.size();
      } else if (!flags_.ignores_spaces || !(accept(" ") || accept("\t") || accept("\n"))) {
        return;
      }
    }
  }

  std::string choices() {
    if (++depth_ > kMaxRegexDepth / 2) fail("the pattern nests too deeply, or a definition refers to itself");
    std::string regex = sequence();
    while (accept("|")) regex += "|" + sequence();
    --depth_;
    return regex;
  }

  std::string sequence() {
    std::string regex;
    for (;;) {
      do pass_comments();
      while (splice_definition());
      if (rest().empty() || rest().find_first_of("|)/") == 0 || (is_rule_ && rest() == "$")) break;
      std::string part = atom();
      for (bool repeated = false;; repeated = true) {
        pass_comments();
        std::string count = quantifier();
        if (count.empty()) break;
        if (repeated) part.insert(0, "(").append(")");
        part += count;
      }
      regex += part;
    }
    return regex.empty() ? "()" : regex;
  }

  std::string quantifier() {
    std::string_view next = rest();
    bool is_count = next.size() > 1 && next[0] == '{' && std::isdigit(static_cast<uint8_t>(next[1])) != 0;
    size_t length = is_count ? next.find('}') + 1 : next.find_first_of("*+?") == 0;
    if (is_count && (length == 0 || next.find_first_not_of("0123456789,", 1) + 1 != length))
      fail("a count is written {m}, {m,} or {m,n}");
    at_ += length;
    return std::string(next.substr(0, length));
  }

  // The definition that `{NAME}` here refers to, or null if something else is here.
  const std::pair<const std::string, std::string>* definition_here() const {
    if (!rest().starts_with('{')) return nullptr;
    std::string_view name = rest().substr(1, rest().find('}') - 1);
    auto found = owner_.sections_.definitions.find(name);
    if (found == owner_.sections_.definitions.end() || rest().find('}') == std::string_view::npos)
      fail(fmt::format("nothing defines {{{}}}", name.substr(0, 40)));
    return &*found;
  }

  // flex pastes a definition's text, and in some places without parentheses. Elsewhere it can stay a name.
  bool splice_definition() {
    constexpr uint32_t kMostSplices = 500;
    const auto* definition = definition_here();
    if (definition == nullptr) return false;
    const auto& [name, text] = *definition;
    bool is_bare = text.starts_with('^') || text.ends_with('$') || (in_context_ && rest().size() == name.size() + 2);
    if (!is_bare && flags_ == outermost_) return false;
    if (++splices_ > kMostSplices) fail("the pattern is too long, or a definition refers to itself");
    text_.replace(at_, name.size() + 2, is_bare ? text : "(" + text + ")");
    return true;
  }

  std::string atom() {
    if (const auto* definition = definition_here()) {
      at_ += definition->first.size() + 2;
      owner_.add_fragment(definition->first, depth_);
      return "{" + definition->first + "}";
    }
    if (accept("(")) return group();
    if (accept(".")) return flags_.dot_takes_all ? kAnyByte : ".";
    if (accept("\"")) return string();
    if (rest().find_first_of("*+?") == 0) fail(fmt::format("'{}' has nothing to repeat", rest()[0]));
    if (!rest().starts_with('[')) return letter(byte());
    ByteSet bytes = bracket();
    while (rest().starts_with("{-}[") || rest().starts_with("{+}[")) {
      bool unites = rest()[1] == '+';
      at_ += 3;
      bytes = unites ? bytes | bracket() : bytes & ~bracket();
    }
    return spell_byte_set(bytes);
  }

  std::string group() {
    Flags outer = flags_;
    if (accept("?")) {
      for (bool on = true; !accept(":");) {
        bool* flag = accept("i")   ? &flags_.ignores_case
                     : accept("s") ? &flags_.dot_takes_all
                     : accept("x") ? &flags_.ignores_spaces
                                   : nullptr;
        if (flag == nullptr && !accept("-")) fail("a group's flags are i, s and x, and ':' follows them");
        if (flag != nullptr) *flag = on;
        on = on && flag != nullptr;
      }
    }
    std::string regex = choices();
    if (!accept(")")) fail("a '(' in this pattern is never closed");
    flags_ = outer;
    return "(" + regex + ")";
  }

  std::string string() {
    std::string regex;
    size_t length = 0;
    for (; !accept("\""); ++length) regex += letter(byte());
    pass_comments();
    size_t end = at_;
    bool is_repeated = !quantifier().empty();
    at_ = end;
    return length == 0 || (length > 1 && is_repeated) ? "(" + regex + ")" : regex;
  }

  std::string letter(uint8_t value) const {
    if (!flags_.ignores_case || owner_.uses_case_flag_ || std::isalpha(value) == 0) return spell_regex_byte(value);
    return spell_byte_set(in_both_cases(ByteSet().set(value)));
  }

  uint8_t byte() {
    constexpr std::string_view kLetters = "abfnrtv", kControls = "\a\b\f\n\r\t\v";
    bool escaped = accept("\\");
    if (rest().empty()) fail("a quote or a '[' in this pattern is never closed");
    char first = text_[at_++];
    if (!escaped) return first;
    if (size_t index = kLetters.find(first); index != std::string_view::npos) return kControls[index];
    std::string_view digits = first == 'x' ? rest().substr(0, 2) : std::string_view(text_).substr(at_ - 1, 3);
    unsigned value = 0;
    auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, first == 'x' ? 16 : 8);
    if (error != std::errc()) return first;
    at_ = end - text_.data();
    return static_cast<uint8_t>(value);
  }

  ByteSet bracket() {
    accept("[");
    bool negated = accept("^");
    ByteSet bytes;
    do {
      if (rest().starts_with("[:") && rest().find(":]", 2) + 1 == rest().find(']')) {
        bytes |= named_class();
        continue;
      }
      uint8_t first = byte(), last = !rest().starts_with("-]") && accept("-") ? byte() : first;
      if (first > last) fail("a range in this class is backwards");
      bytes |= byte_range(first, last);
    } while (!accept("]"));
    if (flags_.ignores_case) bytes = in_both_cases(bytes);
    return negated ? ~bytes : bytes;
  }

  ByteSet named_class() {
    std::string_view name = rest().substr(2, rest().find(":]", 2) - 2);
    at_ += name.size() + 4;
    bool negated = name.starts_with('^');
    Dfa members = compile_regex(fmt::format("[[:{}:]]", name.substr(negated)));
    ByteSet bytes;
    for (unsigned value = 0; value < 128; ++value) bytes[value] = members.step(members.start, value) != 0;
    return negated ? ~bytes : bytes;
  }

  PatternTranslator& owner_;
  std::string text_;
  size_t at_ = 0;
  uint32_t depth_, splices_ = 0;
  Flags flags_, outermost_;
  bool is_rule_ = false, in_context_ = false;
};

PatternTranslator::PatternTranslator(const Sections& sections)
    : sections_(sections), uses_case_flag_(sections.ignores_case) {
  auto may_heed_case = [](const std::string& pattern) { return pattern.find("(?") != std::string::npos; };
  for (const WrittenRule& rule : sections.rules) uses_case_flag_ &= !may_heed_case(rule.pattern);
  for (const auto& definition : sections.definitions) uses_case_flag_ &= !may_heed_case(definition.second);
}

RulePattern PatternTranslator::translate(const std::string& pattern) { return Parser(*this, pattern, 0).rule(); }

Spelled PatternTranslator::finished(const std::string& regex) const {
  auto fragment = [&](std::string_view name) {
    auto found = std::ranges::find(fragments_, name, &Fragment::name);
    return found == fragments_.end() ? nullptr : found->pattern.regex;
  };
  RegexPtr parsed = parse_regex(regex, {.fragment = fragment});
  if (!uses_case_flag_) return {"/" + regex + "/", parsed};
  return {"/" + regex + "/i", Regex::of(Regex::Kind::kIgnoreCase, {parsed})};
}

void PatternTranslator::add_fragment(const std::string& name, uint32_t depth) {
  if (std::ranges::count(fragments_, name, &Fragment::name) != 0) return;
  Spelled pattern = finished(Parser(*this, sections_.definitions.at(name), depth).definition());
  fragments_.push_back({name, std::move(pattern)});
}

}  // namespace shiftwork::flex
