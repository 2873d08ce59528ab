// The part of a .lr file after %%.
#include <fmt/format.h>

#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

constexpr uint32_t kMaxGroupDepth = 100, kMaxCount = 1000;

class RuleReader {
 public:
  RuleReader(GrammarScanner& in, File& file) : in_(in), file_(file) {}

  void read() {
    do {
      if (in_.peek_name().empty()) in_.fail_expecting("a rule, as in `name : symbols ;`");
      MentionId name = read_mention(in_, file_);
      in_.expect(":", "after the rule's name");
      file_.definitions.push_back({name, alternatives()});
      if (in_.peek() == ')') in_.fail(in_.where(), "this ')' closes nothing; write it in quotes for the token");
      while (in_.accept(";")) continue;
    } while (!in_.at_end() && !in_.accept("%%"));
  }

 private:
  // Whether a name or string comes next, and then `mark`.
  bool at_word_before(char mark) {
    size_t name_size = in_.peek_name().size(), start = in_.position();
    if (name_size == 0 && (mark == ':' || !in_.at_quote())) return false;
    if (name_size == 0) in_.quoted();
    in_.advance(name_size);
    bool found = in_.peek() == mark;
    in_.rewind(start);
    return found;
  }

  bool at_alternative_end() {
    char next = in_.peek();
    return in_.at_end() || next == '|' || next == ';' || next == ')' || in_.rest().starts_with("%%") ||
           at_word_before(':');
  }

  std::vector<Alternative> alternatives() {
    std::vector<Alternative> all;
    do all.push_back(alternative());
    while (in_.accept("|"));
    return all;
  }

  Alternative alternative() {
    Alternative result;
    result.rule.where = in_.where();
    bool marked_empty = false;
    while (!at_alternative_end()) {
      if (in_.accept_word("%empty")) {
        marked_empty = true;
      } else if (in_.peek() == '%' || in_.peek() == '{') {
        annotation(result);
      } else if (result.rule.attribute_rules || result.rule.conversion) {
        in_.fail(in_.where(), "symbols must come before an alternative's %as and attribute rules; is a ';' missing?");
      } else {
        item(result);
      }
    }
    if (marked_empty && !result.items.empty()) in_.fail(result.rule.where, "an alternative with %empty has no symbols");
    return result;
  }

  void annotation(Alternative& alternative) {
    SourceLocation where = in_.where();
    Rule& rule = alternative.rule;
    if (in_.peek() == '{') {
      if (depth_ > 0) in_.fail(where, "attribute rules cannot stand in a group; give the group a rule of its own");
      if (rule.attribute_rules) in_.fail(where, "an alternative has one block of attribute rules");
      rule.attribute_rules = in_.braced();
    } else if (in_.accept_word("%prec")) {
      if (alternative.precedence != kNone) in_.fail(where, "an alternative has one %prec");
      alternative.precedence = read_mention(in_, file_);
    } else if (in_.accept_word("%as")) {
      if (rule.conversion) in_.fail(where, "an alternative has one %as");
      size_t begin = in_.position();
      rule.conversion = read_conversion(in_);
      alternative.conversion_spelling = in_.text_since(begin);
      if (rule.conversion->fallible()) in_.fail(where, "%as gives text, null or true; other types belong on a %token");
    } else {
      in_.fail(where, "only %empty, %prec and %as can stand in a rule; declarations go before the first %%");
    }
  }

  std::string label() {
    std::string name;
    for (const char* special : {"$key", "$value", "$item"}) {
      if (name.empty() && in_.accept_word(special)) name = special;
    }
    if (name.empty() && in_.peek() == '$') in_.fail(in_.where(), "expected $key=, $value=, $item= or name=$text");
    if (name.empty() && at_word_before('=')) name = read_field_name(in_);
    if (!name.empty()) in_.expect("=", "after the label");
    return name;
  }

  void item(Alternative& alternative) {
    Item result{.where = in_.where()};
    result.label = label();
    if (!result.label.empty() && in_.accept_word("$text")) {
      alternative.rule.text_labels.push_back(result.label);
      return;
    }
    operand(result);
    if (at_repeat()) {
      repeat(result);
      if (at_repeat()) in_.fail(in_.where(), "an item takes one of * + ? {N} %; use parentheses for more");
    }
    alternative.items.push_back(std::move(result));
  }

  void operand(Item& item) {
    if (in_.peek() == '(') {
      item.group = group();
    } else {
      item.symbol = read_mention(in_, file_);
    }
  }

  // Attribute rules do not start with a digit, and a directive's name touches its '%'.
  bool at_repeat() {
    std::string_view next = in_.rest();
    if (next.starts_with('{')) {
      size_t first = next.find_first_not_of(" \t", 1);
      return first != std::string_view::npos &&
             (std::isdigit(static_cast<uint8_t>(next[first])) != 0 || next[first] == ',');
    }
    if (next.starts_with('%'))
      return next.size() > 1 && next[1] != '%' && std::isalpha(static_cast<uint8_t>(next[1])) == 0;
    return next.starts_with('*') || next.starts_with('+') || next.starts_with('?');
  }

  void repeat(Item& item) {
    SourceLocation where = in_.where();
    item.repeat = in_.peek();
    in_.advance(1);
    if (item.repeat == '%') {
      Item& separator = item.separator.emplace_back(Item{.where = in_.where()});
      separator.label = label();
      operand(separator);
    } else if (item.repeat == '{') {
      item.least = item.most = in_.at_digit() ? in_.number(0, kMaxCount) : 0;
      if (in_.accept(",")) item.most = in_.at_digit() ? in_.number(0, kMaxCount) : kNone;
      in_.expect("}", "to end the count");
      if (item.least > item.most) in_.fail(where, "the count's first number is greater than its second");
      if (item.most == 0) in_.fail(where, "a count must allow at least one");
    }
  }

  std::vector<Alternative> group() {
    SourceLocation where = in_.where();
    in_.expect("(");
    if (++depth_ > kMaxGroupDepth) in_.fail(where, fmt::format("groups nest more than {} deep", kMaxGroupDepth));
    std::vector<Alternative> choices = alternatives();
    --depth_;
    if (!in_.accept(")")) in_.fail(where, "this '(' is never closed; write it in quotes for the token");
    return choices;
  }

  GrammarScanner& in_;
  File& file_;
  uint32_t depth_ = 0;
};

}  // namespace

void read_rules(GrammarScanner& in, File& file) { RuleReader(in, file).read(); }

}  // namespace shiftwork::lr_syntax
