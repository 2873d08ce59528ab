#include "tablegen/bison/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace shiftwork::bison {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.'; }
bool continues_name(char c) { return starts_name(c) || is_digit(c) || c == '-'; }

class Scanner {
 public:
  explicit Scanner(const Grammar& grammar) : grammar_(grammar), text_(grammar.source) {}

  std::vector<Lexeme> scan_all() {
    take("\xEF\xBB\xBF");
    for (skip_blanks(); !at_end(); skip_blanks()) {
      start_ = at_;
      if (take("%%")) {
        if (std::exchange(in_rules_, true)) break;
        emit(Lexeme::kSeparator);
      } else {
        scan_one();
      }
    }
    start_ = at_;
    emit(Lexeme::kEnd);
    return std::move(lexemes_);
  }

 private:
  bool at_end() const { return at_ >= text_.size(); }
  char peek() const { return at_end() ? '\0' : text_[at_]; }

  bool take(std::string_view word) {
    if (peek() != word[0] || !text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  // Offsets must not decrease from call to call.
  SourceLocation locate(size_t offset) {
    for (size_t end = text_.find('\n', line_start_); end < offset; end = text_.find('\n', line_start_)) {
      line_start_ = end + 1;
      ++line_;
    }
    return {line_, static_cast<uint32_t>(offset - line_start_ + 1)};
  }

  [[noreturn]] void fail(size_t offset, std::string message) {
    throw grammar_.error(locate(offset), std::move(message));
  }
  void emit(Lexeme::Kind kind) { lexemes_.push_back({kind, text_.substr(start_, at_ - start_), locate(start_)}); }

  void scan_one() {
    if (take("_(")) return scan_translatable_string();
    char first = text_[at_++];
    switch (first) {
      case '%': return scan_after_percent();
      case '{': return scan_braced_code();
      case '<': return scan_tag();
      case '[': return skip_named_reference();
      case ':': return mark_rule_name();
      case '|': return emit(Lexeme::kBar);
      case ';': return emit(Lexeme::kSemicolon);
      case '=': return emit(Lexeme::kEquals);
      case '\'':
      case '"': return scan_literal(first);
      default: break;
    }
    if (!starts_name(first) && !is_digit(first)) {
      bool printable = first > ' ' && first < 127;
      fail(start_, printable ? fmt::format("unexpected character '{}'", first)
                             : fmt::format("unexpected byte 0x{:02X}", static_cast<uint8_t>(first)));
    }
    while (continues_name(peek())) ++at_;
    emit(is_digit(first) ? Lexeme::kNumber : Lexeme::kName);
  }

  void scan_after_percent() {
    if (take("{")) {
      while (!take("%}")) skip_code_piece("this %{ has no closing %}");
      return emit(Lexeme::kPrologue);
    }
    if (take("?")) {
      skip_blanks();
      if (!take("{")) fail(start_, "expected { after %?");
      return scan_braced_code();
    }
    while (continues_name(peek())) ++at_;
    emit(Lexeme::kDirective);
  }

  void scan_braced_code() {
    for (size_t depth = 1; depth > 0;) {
      if (take("{") || take("<%")) {
        ++depth;
      } else if (take("}") || (depth > 1 && take("%>"))) {
        --depth;
      } else if (!take("<<")) {
        skip_code_piece("this { has no closing }");
      }
    }
    emit(Lexeme::kCode);
  }

  // Skips a comment, a literal or one character.
  void skip_code_piece(const char* unclosed) {
    if (at_end()) fail(start_, unclosed);
    if (skip_comment(true) || skip_raw_string()) return;
    char first = text_[at_++];
    if (first == '"' || first == '\'') skip_quoted(first);
  }

  // R"x(...)x"
  bool skip_raw_string() {
    if (peek() != 'R' || !text_.substr(at_).starts_with("R\"")) return false;
    constexpr size_t kLongestDelimiter = 16;
    std::string_view head = text_.substr(at_ + 2, kLongestDelimiter + 1);
    size_t length = head.find_first_of("(\" \n");
    if (length == std::string_view::npos || head[length] != '(') return false;
    size_t close = text_.find(fmt::format("){}\"", head.substr(0, length)), at_);
    if (close == std::string_view::npos) return false;
    at_ = close + length + 2;
    return true;
  }

  // Returns whether the quote is closed on its line.
  bool skip_quoted(char quote) {
    while (!at_end() && peek() != '\n') {
      char c = text_[at_++];
      if (c == quote) return true;
      if (c == '\\' && !take("\r\n") && !at_end()) ++at_;
    }
    return false;
  }

  bool skip_comment(bool in_code) {
    size_t begin = at_;
    if (take("/*")) {
      size_t end = text_.find("*/", at_);
      if (end == std::string_view::npos) fail(begin, "this comment has no closing */");
      at_ = end + 2;
    } else if (take("//")) {
      while (!at_end() && peek() != '\n') {
        if (!in_code || !(take("\\\n") || take("\\\r\n"))) ++at_;
      }
    }
    return at_ != begin;
  }

  // Bison takes a stray comma for a blank.
  void skip_blanks() {
    while (!at_end()) {
      if (std::string_view(" \t\r\n\f\v,").find(peek()) != std::string_view::npos) {
        ++at_;
      } else if ((at_ == 0 || text_[at_ - 1] == '\n') && take("#line ")) {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (!skip_comment(false)) {
        return;
      }
    }
  }

  void scan_literal(char quote) {
    if (!skip_quoted(quote)) fail(start_, fmt::format("this literal has no closing {}", quote));
    emit(quote == '"' ? Lexeme::kString : Lexeme::kCharacter);
  }

  // _("text")
  void scan_translatable_string() {
    start_ = at_;
    if (!take("\"")) fail(at_, "expected a string after _(");
    scan_literal('"');
    if (!take(")")) fail(at_, "expected ) after the string");
  }

  void scan_tag() {
    for (size_t depth = 1; depth > 0;) {
      if (at_end()) fail(start_, "this < has no closing >");
      if (take("->")) continue;
      depth += peek() == '<';
      depth -= peek() == '>';
      ++at_;
    }
    emit(Lexeme::kTag);
  }

  void skip_named_reference() {
    skip_blanks();
    if (!starts_name(peek())) fail(start_, "expected a name after [");
    while (continues_name(peek())) ++at_;
    skip_blanks();
    if (!take("]")) fail(start_, "this [ has no closing ]");
  }

  void mark_rule_name() {
    if (lexemes_.empty() || lexemes_.back().kind != Lexeme::kName) fail(start_, "expected a rule's name before ':'");
    lexemes_.back().kind = Lexeme::kRuleName;
  }

  const Grammar& grammar_;
  std::string_view text_;
  size_t at_ = 0, start_ = 0, line_start_ = 0;
  uint32_t line_ = 1;
  bool in_rules_ = false;
  std::vector<Lexeme> lexemes_;
};

// `escape` is what follows the backslash. Returns 0 if it is none.
uint32_t escape_value(std::string_view escape) {
  constexpr std::string_view kLetters = "abfnrtv\\'\"?", kValues = "\a\b\f\n\r\t\v\\'\"?";
  if (escape.size() == 1 && kLetters.find(escape[0]) != std::string_view::npos)
    return kValues[kLetters.find(escape[0])];
  bool hexadecimal = escape[0] == 'x' || escape[0] == 'u' || escape[0] == 'U';
  uint32_t value = 0;
  const char* end = escape.data() + escape.size();
  return std::from_chars(escape.data() + hexadecimal, end, value, hexadecimal ? 16 : 8).ptr == end ? value : 0;
}

}  // namespace

std::vector<Lexeme> scan(const Grammar& grammar) { return Scanner(grammar).scan_all(); }

uint8_t character_value(const Grammar& grammar, const Lexeme& literal) {
  std::string_view inside = literal.text.substr(1, literal.text.size() - 2);
  uint32_t value = 0;
  if (inside.size() == 1) value = static_cast<uint8_t>(inside[0]);
  if (inside.size() > 1 && inside[0] == '\\') value = escape_value(inside.substr(1));
  if (value == 0 || value > UINT8_MAX) {
    throw grammar.error(literal.where, fmt::format("{} is not one character from 1 to 255", literal.text));
  }
  return static_cast<uint8_t>(value);
}

}  // namespace shiftwork::bison
