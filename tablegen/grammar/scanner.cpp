#include "tablegen/grammar/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "tablegen/regex/characters.h"

namespace shiftwork {
namespace {

bool starts_name(uint8_t byte) { return std::isalpha(byte) != 0 || byte == '_' || byte >= 0x80; }
bool continues_name(uint8_t byte) { return starts_name(byte) || std::isdigit(byte) != 0; }

}  // namespace

GrammarScanner::GrammarScanner(const Grammar& grammar, std::string_view text, SourceLocation origin)
    : grammar_(grammar), text_(text), origin_(origin) {
  for (size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n', end + 1)) {
    line_starts_.push_back(end + 1);
  }
}

void GrammarScanner::skip_blanks() {
  while (position_ < text_.size()) {
    std::string_view next = text_.substr(position_);
    if (std::isspace(static_cast<uint8_t>(next[0])) != 0) {
      ++position_;
    } else if (next.starts_with("//")) {
      position_ += std::min(next.find('\n'), next.size());
    } else if (next.starts_with("/*")) {
      size_t end = next.find("*/", 2);
      if (end == std::string_view::npos) fail(location_of(position_), "this comment is never closed");
      position_ += end + 2;
    } else {
      return;
    }
  }
}

SourceLocation GrammarScanner::location_of(size_t position) const {
  uint32_t line = std::upper_bound(line_starts_.begin(), line_starts_.end(), position) - line_starts_.begin() - 1;
  return {origin_.line + line, static_cast<uint32_t>(position - line_starts_[line]) + (line == 0 ? origin_.column : 1)};
}

std::string_view GrammarScanner::rest() {
  skip_blanks();
  return text_.substr(position_);
}

char GrammarScanner::peek() { return at_end() ? '\0' : text_[position_]; }
bool GrammarScanner::at_end() { return rest().empty(); }
bool GrammarScanner::on_same_line() { return !at_end() && where().line == location_of(last_end_).line; }
SourceLocation GrammarScanner::where() { return location_of(at_end() ? last_end_ : position_); }
void GrammarScanner::advance(size_t bytes) { rewind(position_ + bytes); }

std::string GrammarScanner::text_since(size_t position) const {
  return std::string(text_.substr(position, last_end_ - position));
}

bool GrammarScanner::accept(std::string_view text) {
  if (!rest().starts_with(text)) return false;
  advance(text.size());
  return true;
}

bool GrammarScanner::accept_word(std::string_view word) {
  std::string_view next = rest();
  return (next.size() <= word.size() || !continues_name(next[word.size()])) && accept(word);
}

bool GrammarScanner::accept_touching_flag(char flag) {
  return text_.substr(last_end_).starts_with(flag) && accept_word({&flag, 1});
}

void GrammarScanner::expect(std::string_view text, std::string_view purpose) {
  if (!accept(text)) fail_expecting(fmt::format("'{}'{}{}", text, purpose.empty() ? "" : " ", purpose));
}

std::string_view GrammarScanner::peek_name(std::string_view punctuation) {
  std::string_view next = rest();
  if (next.empty() || !starts_name(next[0])) return {};
  auto ends_name = [&](char c) { return !continues_name(c) && punctuation.find(c) == std::string_view::npos; };
  return {next.begin(), std::find_if(next.begin(), next.end(), ends_name)};
}

std::string GrammarScanner::name(std::string_view what, std::string_view punctuation) {
  std::string found(peek_name(punctuation));
  if (found.empty()) fail_expecting(what);
  advance(found.size());
  return found;
}

uint64_t GrammarScanner::number(uint64_t least, uint64_t most) {
  std::string_view next = rest();
  uint64_t value = 0;
  auto [end, error] = std::from_chars(next.data(), next.data() + next.size(), value);
  if (error != std::errc() || value < least || value > most) {
    fail_expecting(fmt::format("a number from {} to {}", least, most));
  }
  advance(end - next.data());
  return value;
}

size_t GrammarScanner::end_of_quoted() const {
  for (size_t i = position_ + 1; i < text_.size() && text_[i] != '\n'; ++i) {
    if (text_[i] == text_[position_]) return i;
    if (text_[i] == '\\') ++i;
  }
  fail(location_of(position_), "this quote is not closed on its line");
}

std::string GrammarScanner::quoted() {
  if (!at_quote()) fail_expecting("a quoted string");
  size_t end = end_of_quoted();
  std::string_view body = text_.substr(position_ + 1, end - position_ - 1);
  std::string meaning;
  while (!body.empty()) {
    Character character = take_character(body);
    if (character.value == '\\') {
      std::optional<Character> escaped = take_escape(body);
      if (!escaped) fail(location_of(end - body.size() - 1), "unknown escape; write \\\\ for a backslash");
      character = *escaped;
    }
    append_character(meaning, character);
  }
  rewind(end + 1);
  return meaning;
}

SourceText GrammarScanner::regex() {
  SourceLocation start = where();
  expect("/", "to start a regex");
  std::string_view line = text_.substr(position_, text_.find('\n', position_) - position_);
  size_t class_body = std::string_view::npos;  // where the open [...] has its first member
  for (size_t i = 0; i < line.size(); ++i) {
    bool in_class = class_body != std::string_view::npos;
    if (line[i] == '\\') {
      ++i;
    } else if (!in_class && line[i] == '/') {
      advance(i + 1);
      return {std::string(line.substr(0, i)), {start.line, start.column + 1}};
    } else if (!in_class && line[i] == '[') {
      class_body = i + (line.substr(i).starts_with("[^") ? 2 : 1);
    } else if (in_class && line.substr(i).starts_with("[:") && line.find(":]", i + 2) + 1 == line.find(']', i)) {
      i = line.find(']', i);
    } else if (in_class && line[i] == ']' && i > class_body) {
      class_body = std::string_view::npos;
    }
  }
  fail(start, class_body == std::string_view::npos ? "this regex is not closed on its line"
                                                   : "a '[' in this regex is never closed");
}

SourceText GrammarScanner::braced() {
  SourceLocation start = where();
  expect("{");
  size_t begin = position_;
  for (size_t depth = 1; depth > 0;) {
    if (at_end()) fail(start, "this '{' is never closed");
    depth += (peek() == '{') - (peek() == '}');
    rewind(at_quote() ? end_of_quoted() + 1 : position_ + 1);
  }
  return {std::string(text_.substr(begin, position_ - 1 - begin)), location_of(begin)};
}

SourceText GrammarScanner::rest_of_line() {
  size_t begin = last_end_;
  while (on_same_line()) rewind(at_quote() ? end_of_quoted() + 1 : position_ + 1);
  return {text_since(begin), location_of(begin)};
}

void GrammarScanner::fail(SourceLocation where, std::string message) const {
  throw grammar_.error(where, std::move(message));
}

void GrammarScanner::fail_expecting(std::string_view what) {
  std::string_view next = peek_name().empty() ? rest().substr(0, 1) : peek_name();
  std::string found = fmt::format("'{}'", next);
  if (next.empty()) {
    found = "nothing more";
  } else if (std::iscntrl(static_cast<uint8_t>(next[0])) != 0) {
    found = fmt::format("the byte {:#04x}", static_cast<int>(next[0]));
  }
  fail(where(), fmt::format("expected {}, found {}", what, found));
}

}  // namespace shiftwork
