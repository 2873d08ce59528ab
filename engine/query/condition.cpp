#include "engine/query/condition.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/did_you_mean.h"
#include "engine/query/comparison.h"
#include "engine/value/characters.h"

namespace shiftwork {
namespace {

bool is_path_byte(char byte) {
  return std::isalnum(static_cast<uint8_t>(byte)) != 0 || static_cast<uint8_t>(byte) >= 0x80 ||
         std::string_view("_.-+@#$").find(byte) != std::string_view::npos;
}

class ConditionReader {
 public:
  explicit ConditionReader(std::string_view expression) : text_(expression) {}

  Condition read_all() {
    Condition condition = read_any();
    if (at_ < text_.size()) {
      fail(at_, text_[at_] == ')'
                    ? "this ')' closes nothing"
                    : "expected a comparison, 'and', 'or' or the end" + did_you_mean(word(), {"and", "or"}));
    }
    return condition;
  }

 private:
  using Kind = Condition::Kind;
  static constexpr int kMostNesting = 200;

  [[noreturn]] void fail(size_t offset, const std::string& message) const {
    throw condition_error(text_, offset, message);
  }

  std::string_view word() {
    while (at_ < text_.size() && std::isspace(static_cast<uint8_t>(text_[at_])) != 0) ++at_;
    std::string_view rest = text_.substr(at_);
    return rest.substr(0, std::ranges::find_if_not(rest, is_path_byte) - rest.begin());
  }

  // A keyword is a whole word, in any case.
  bool take(std::string_view wanted) {
    std::string_view next = word();
    bool found = is_path_byte(wanted[0]) ? equals_ignoring_case(next, wanted) : text_.substr(at_).starts_with(wanted);
    if (found) at_ += wanted.size();
    word();
    return found;
  }

  void expect(std::string_view wanted) {
    if (!take(wanted)) fail(at_, fmt::format("expected '{}'", wanted));
  }

  Condition read_list(Kind kind, std::string_view sign, std::string_view keyword,
                      Condition (ConditionReader::*read_part)()) {
    Condition list{kind};
    do {
      list.parts.push_back((this->*read_part)());
    } while (take(sign) || take(keyword));
    return list.parts.size() == 1 ? std::move(list.parts[0]) : std::move(list);
  }
  Condition read_any() { return read_list(Kind::kAny, "||", "or", &ConditionReader::read_every); }
  Condition read_every() { return read_list(Kind::kAll, "&&", "and", &ConditionReader::read_factor); }

  Condition read_factor() {
    if (++depth_ > kMostNesting) fail(at_, fmt::format("the expression nests more than {} deep", kMostNesting));
    Condition factor{Kind::kNot};
    if (take("!") || take("not")) {
      factor.parts.push_back(read_factor());
    } else if (take("(")) {
      factor = read_any();
      expect(")");
    } else {
      factor = read_test();
    }
    --depth_;
    return factor;
  }

  Condition read_test() {
    static constexpr std::pair<std::string_view, Kind> kSigns[] = {
        {"==", Kind::kEqual},   {"!=", Kind::kUnequal}, {"<>", Kind::kUnequal}, {"<=", Kind::kAtMost},
        {">=", Kind::kAtLeast}, {"=", Kind::kEqual},    {"<", Kind::kLess},     {">", Kind::kGreater}};
    Operand left = read_operand();
    if (left.is_field && take("(")) return read_call(left);
    size_t sign_at = at_;
    for (std::string_view wrong : {"=~", "!~", "~"}) {
      if (take(wrong)) fail(sign_at, "a regex is tested as in matches(field, /regex/)");
    }
    for (auto [sign, kind] : kSigns) {
      if (take(sign)) return {kind, {}, std::move(left), read_operand()};
    }
    if (take("is")) {
      Kind kind = take("not") ? Kind::kUnequal : Kind::kEqual;
      expect("null");
      return {kind, {}, std::move(left)};
    }
    if (!left.is_field && left.type != Scalar::Type::kBool) fail(at_, "expected a comparison such as == or <");
    return {Kind::kEqual, {}, std::move(left), {false, Scalar::Type::kBool, "true"}};
  }

  Condition read_call(const Operand& function) {
    // In the order of Kind.
    const std::vector<std::string> names = {"contains", "starts_with", "ends_with", "matches"};
    auto found =
        std::ranges::find_if(names, [&](const std::string& name) { return equals_ignoring_case(function.text, name); });
    if (found == names.end()) {
      std::string hint = did_you_mean(function.text, names);
      fail(function.offset,
           fmt::format("there is no function '{}'{}", function.text,
                       hint.empty() ? "; there are contains, starts_with, ends_with and matches" : hint));
    }
    Condition call{static_cast<Kind>(static_cast<int>(Kind::kContains) + (found - names.begin())), {}, read_operand()};
    expect(",");
    if (call.kind == Kind::kMatches) {
      call.pattern = read_pattern();
    } else {
      call.right = read_operand();
    }
    expect(")");
    return call;
  }

  std::shared_ptr<const PcrePattern> read_pattern() {
    size_t open = at_;
    if (at_ == text_.size() || std::string_view("/'\"").find(text_[at_]) == std::string_view::npos) {
      fail(at_, "expected a regex, as in /^a.*z$/");
    }
    for (++at_; at_ < text_.size() && text_[at_] != text_[open];) at_ += text_[at_] == '\\' ? 2 : 1;
    if (at_ >= text_.size()) fail(open, "this regex is not closed");
    std::string_view body = text_.substr(open + 1, at_++ - open - 1);
    std::string flags = take("i") ? "(?i)" : "";
    try {
      return std::make_shared<PcrePattern>(flags + std::string(body));
    } catch (const PcreError& error) {
      fail(open + 1 + error.offset - std::min(error.offset, flags.size()), error.what());
    }
  }

  // The quote is escaped by doubling it or, in text, by a backslash.
  std::string read_quoted() {
    size_t open = at_++;
    char quote = text_[open];
    std::string value;
    for (; at_ < text_.size(); ++at_) {
      char byte = text_[at_], next = at_ + 1 < text_.size() ? text_[at_ + 1] : '\0';
      size_t escape = byte == '\\' && quote != '`' ? std::string_view("\\'\"nrt").find(next) : std::string_view::npos;
      if (byte == quote && next != quote) return ++at_, value;
      value += escape == std::string_view::npos ? byte : "\\'\"\n\r\t"[escape];
      at_ += byte == quote || escape != std::string_view::npos;
    }
    fail(open, "this quote is not closed");
  }

  Operand read_operand() {
    std::string_view next = word();
    Operand operand{.text = std::string(next), .offset = at_};
    if (at_ < text_.size() && std::string_view("`'\"").find(text_[at_]) != std::string_view::npos) {
      operand.is_field = text_[at_] == '`';
      operand.type = Scalar::Type::kText;
      operand.text = read_quoted();
      if (operand.is_field && operand.text.empty()) fail(operand.offset, "a field's name cannot be empty");
    } else if (next.empty() || take("and") || take("or")) {
      fail(operand.offset, "expected a field, a number, or text in quotes");
    } else if (take("true") || take("false")) {
      operand.type = Scalar::Type::kBool;
    } else if (!take("null")) {
      operand.type = Scalar::Type::kNumber;
      operand.is_field = !spells_number(next);
      if (operand.is_field && (ascii::is_digit(next[0]) || next[0] == '-' || next[0] == '+')) {
        fail(at_, "this is no number: put text and times in quotes, and an odd field name in backquotes");
      }
      at_ += next.size();
    }
    word();
    return operand;
  }

  std::string_view text_;
  size_t at_ = 0;
  int depth_ = 0;
};

}  // namespace

Condition read_condition(std::string_view expression) { return ConditionReader(expression).read_all(); }

Error condition_error(std::string_view expression, size_t offset, const std::string& message) {
  std::string shown(expression);
  std::ranges::replace_if(
      shown, [](char byte) { return static_cast<uint8_t>(byte) < ' '; }, ' ');
  auto column = std::ranges::count_if(expression.substr(0, offset), [](char byte) { return (byte & 0xC0) != 0x80; });
  return {Error::Kind::kUsage, fmt::format("--where: {}\n  {}\n  {}^", message, shown, std::string(column, ' '))};
}

}  // namespace shiftwork
