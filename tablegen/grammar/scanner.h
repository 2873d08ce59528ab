// A cursor over grammar text, for the readers of .lr files and of attribute rules. Every method but the `touching`
// ones first passes blanks and comments.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/did_you_mean.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

class GrammarScanner {
 public:
  // `text` stands at `origin` in the source of `grammar`. Both outlive the scanner.
  GrammarScanner(const Grammar& grammar, std::string_view text, SourceLocation origin = {1, 1});

  // The next byte, or 0 at the end.
  char peek();
  bool at_end();
  bool at_quote() { return peek() == '"' || peek() == '\''; }
  bool at_digit() { return peek() >= '0' && peek() <= '9'; }
  // Whether what comes next is on the line of what came last.
  bool on_same_line();
  SourceLocation where();
  // What remains.
  std::string_view rest();
  void advance(size_t bytes);

  bool accept(std::string_view text);
  bool accept_word(std::string_view word);
  // A one-letter flag right after a literal or a regex.
  bool accept_touching_flag(char flag);
  void expect(std::string_view text, std::string_view purpose = {});

  // The name that comes next, or nothing. As in Yacc, `punctuation` may occur after its first letter.
  std::string_view peek_name(std::string_view punctuation = "-.");
  std::string name(std::string_view what, std::string_view punctuation = "-.");
  uint64_t number(uint64_t least, uint64_t most);
  // The meaning of a string in either kind of quotes.
  std::string quoted();
  // The text between slashes, between balanced braces, and up to the end of the line.
  SourceText regex();
  SourceText braced();
  SourceText rest_of_line();

  // For looking ahead, and for quoting what was read.
  size_t position() const { return position_; }
  void rewind(size_t position) { position_ = last_end_ = position; }
  std::string text_since(size_t position) const;

  [[noreturn]] void fail(SourceLocation where, std::string message) const;
  [[noreturn]] void fail_expecting(std::string_view what);

 private:
  void skip_blanks();
  SourceLocation location_of(size_t position) const;
  size_t end_of_quoted() const;

  const Grammar& grammar_;
  std::string_view text_;
  SourceLocation origin_;
  std::vector<size_t> line_starts_{0};
  size_t position_ = 0, last_end_ = 0;
};

}  // namespace shiftwork
