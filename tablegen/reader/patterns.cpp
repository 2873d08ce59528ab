// Patterns: regexes, literals and fragments, joined by | & ~ and parentheses.
#include <fmt/format.h>

#include "engine/tables/lexer_table.h"
#include "tablegen/grammar/byte_regex.h"
#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

class PatternReader {
 public:
  PatternReader(GrammarScanner& in, const Fragments& fragments, bool starts_records)
      : in_(in), fragments_(fragments), starts_records_(starts_records) {}

  // Reads a whole pattern, or only its first operand.
  PatternText read(bool whole) {
    SourceLocation where = in_.where();
    size_t begin = in_.position();
    try {
      PatternText pattern = whole ? list(Regex::Kind::kUnion) : operand();
      pattern.where = where;
      pattern.spelling = in_.text_since(begin);
      return pattern;
    } catch (const RegexError& error) {
      in_.fail(where, error.what());
    }
  }

 private:
  PatternText list(Regex::Kind kind) {
    bool is_union = kind == Regex::Kind::kUnion, all_words = true;
    PatternText last;
    std::vector<RegexPtr> parts;
    do {
      last = is_union ? list(Regex::Kind::kIntersection) : operand();
      all_words &= last.is_word;
      parts.push_back(last.regex);
    } while (in_.accept(is_union ? "|" : "&"));
    if (parts.size() == 1) return last;
    return {.regex = Regex::of(kind, std::move(parts)), .is_word = all_words};
  }

  PatternText operand() {
    if (++depth_ > kMaxRegexDepth) throw RegexError::too_deep(0);
    PatternText pattern;
    if (in_.accept("~")) {
      pattern.regex = Regex::of(Regex::Kind::kComplement, {operand().regex});
    } else if (in_.accept("(")) {
      pattern = list(Regex::Kind::kUnion);
      in_.expect(")");
    } else if (in_.peek() == '/') {
      pattern.regex = regex();
    } else {
      pattern = in_.at_quote() ? literal() : fragment();
    }
    --depth_;
    return pattern;
  }

  RegexPtr regex() {
    SourceText source = in_.regex();
    RegexSyntax syntax{.line_end = starts_records_, .fragment = [&](std::string_view name) {
                         auto found = fragments_.find(name);
                         return found == fragments_.end() ? nullptr : found->second.regex;
                       }};
    try {
      RegexPtr parsed = parse_regex(source.text, syntax);
      return in_.accept_touching_flag('i') ? Regex::of(Regex::Kind::kIgnoreCase, {parsed}) : parsed;
    } catch (const RegexError& error) {
      in_.fail({source.where.line, static_cast<uint32_t>(source.where.column + error.offset)}, error.what());
    }
  }

  PatternText literal() {
    bool double_quoted = in_.peek() == '"';
    std::string text = in_.quoted();
    PatternText pattern{.regex = Regex::literal(text), .literal = text, .ignore_case = in_.accept_touching_flag('i')};
    if (pattern.ignore_case) pattern.regex = Regex::of(Regex::Kind::kIgnoreCase, {pattern.regex});
    // The first byte of the last character decides.
    while (!text.empty() && (text.back() & 0xC0) == 0x80) text.pop_back();
    pattern.is_word = double_quoted && !text.empty() && is_word_byte(text.back());
    return pattern;
  }

  PatternText fragment() {
    SourceLocation where = in_.where();
    std::string name = in_.name("a pattern: /regex/, \"text\" or a defined name");
    if (auto found = fragments_.find(name); found != fragments_.end()) return found->second;
    std::vector<std::string> known;
    for (const auto& entry : fragments_) known.push_back(entry.first);
    in_.fail(where, fmt::format("no earlier %define names {}{}", name, did_you_mean(name, known)));
  }

  GrammarScanner& in_;
  const Fragments& fragments_;
  bool starts_records_;
  uint32_t depth_ = 0;
};

}  // namespace

PatternText read_pattern(GrammarScanner& in, const Fragments& fragments, bool starts_records) {
  return PatternReader(in, fragments, starts_records).read(true);
}

MentionId read_mention(GrammarScanner& in, File& file) {
  Mention mention{.where = in.where()};
  if (in.at_quote() || in.peek() == '/') {
    mention.pattern = PatternReader(in, file.fragments, false).read(false);
    mention.spelling = mention.pattern->spelling;
  } else {
    mention.spelling = in.name("a symbol");
  }
  file.mentions.push_back(std::move(mention));
  return file.mentions.size() - 1;
}

std::shared_ptr<const Dfa> compile_pattern(const PatternText& pattern, const Grammar& grammar) {
  try {
    auto dfa =
        std::make_shared<const Dfa>(build_dfa(*(grammar.flex_matching ? over_bytes(pattern.regex) : pattern.regex)));
    if (dfa->start == 0) throw grammar.error(pattern.where, "this pattern matches nothing");
    return dfa;
  } catch (const RegexError& error) {
    throw grammar.error(pattern.where, error.what());
  }
}

void refuse_empty_match(const Pattern& pattern, const std::string& owner, const Grammar& grammar) {
  if (!pattern.dfa->matches("")) return;
  throw grammar.error(pattern.where, owner +
                                         " matches the empty string; make it match at least one character "
                                         "(+ instead of *), and write ? in the rules where it is optional");
}

}  // namespace shiftwork::lr_syntax
