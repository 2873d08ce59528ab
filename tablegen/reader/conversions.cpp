// What follows `as` and `%as`: a type and modifiers, in any order, on one line.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "engine/value/time_format.h"
#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

class ConversionReader {
 public:
  explicit ConversionReader(GrammarScanner& in) : in_(in) {}

  Conversion read() {
    SourceLocation start = in_.where();
    do {
      where_ = in_.where();
      std::string word = in_.name("a type or a modifier");
      if (word != "time" && word != "int" && in_.on_same_line() && in_.accept("(")) {
        modifier(word);
      } else {
        type(word);
      }
    } while (in_.on_same_line() && !in_.peek_name().empty());
    check_combination(start);
    return conversion_;
  }

 private:
  using Type = Conversion::Type;
  using Escapes = Conversion::Escapes;

  // In the order of Conversion::Type.
  static std::vector<std::string> type_names() {
    return {"text", "int", "float", "number", "bool", "null", "true", "time"};
  }

  void once(const std::string& what) {
    if (!seen_.insert(what).second) in_.fail(where_, fmt::format("this conversion already has {}", what));
  }

  void type(const std::string& word) {
    std::vector<std::string> names = type_names();
    auto found = std::find(names.begin(), names.end(), word);
    if (found == names.end()) {
      in_.fail(where_, fmt::format("unknown type {} (the types are text, int, float, number, bool, null, true and "
                                   "time(\"...\")){}",
                                   word, did_you_mean(word, names)));
    }
    once("a type");
    conversion_.type = static_cast<Type>(found - names.begin());
    if (conversion_.type == Type::kInt && in_.on_same_line() && in_.accept("(")) base();
    if (conversion_.type != Type::kTime) return;
    in_.expect("(", "and a format, as in time(\"%F %T\")");
    do conversion_.time_formats.push_back(time_format());
    while (in_.accept(","));
    in_.expect(")");
  }

  void base() {
    conversion_.base = static_cast<uint8_t>(in_.number(0, UINT8_MAX));
    if (conversion_.base != 2 && conversion_.base != 8 && conversion_.base != 10 && conversion_.base != 16) {
      in_.fail(where_, "the base of an int is 2, 8, 10 or 16");
    }
    in_.expect(")");
  }

  std::string time_format() {
    SourceLocation where = in_.where();
    std::string format = in_.quoted();
    if (std::optional<std::string> fault = time_format_fault(format)) in_.fail(where, *fault);
    return format;
  }

  void modifier(const std::string& word) {
    once(word + "(...)");
    if (word == "trim") {
      conversion_.trim_front = in_.number(0, UINT16_MAX);
      in_.expect(",", "and the number of bytes to drop at the end");
      conversion_.trim_back = in_.number(0, UINT16_MAX);
    } else if (word == "strip") {
      conversion_.strip_front = in_.quoted();
      conversion_.strip_back = in_.accept(",") ? in_.quoted() : conversion_.strip_front;
    } else if (word == "null") {
      do conversion_.null_spellings.push_back(in_.quoted());
      while (in_.accept(","));
    } else if (word == "unquote") {
      std::string quote = in_.quoted();
      if (quote.size() != 1 || quote[0] == 0) in_.fail(where_, "unquote takes one ASCII character");
      conversion_.quote = quote[0];
    } else if (word == "unescape") {
      escapes();
    } else if (word == "join") {
      once("unescape(...)");
      conversion_.escapes = Escapes::kJoined;
      conversion_.joined_words = in_.number(0, UINT8_MAX);
    } else if (word == "div" || word == "mod") {
      (word == "div" ? conversion_.divisor : conversion_.modulus) = in_.number(1, INT64_MAX);
    } else {
      in_.fail(where_,
               fmt::format("unknown modifier {}{}", word,
                           did_you_mean(word, {"trim", "strip", "null", "unquote", "unescape", "div", "mod", "time"})));
    }
    in_.expect(")");
  }

  void escapes() {
    if (in_.accept_word("json")) {
      conversion_.escapes = Escapes::kJson;
    } else if (in_.accept_word("c")) {
      conversion_.escapes = Escapes::kC;
    } else if (in_.accept_word("doubled")) {
      conversion_.escapes = Escapes::kDoubled;
    } else if (in_.accept_word("xml_attribute")) {
      conversion_.escapes = Escapes::kXml;
      conversion_.escaped = "\t\n";
    } else if (in_.accept_word("xml")) {
      conversion_.escapes = Escapes::kXml;
    } else if (in_.accept_word("newlines")) {
      conversion_.escapes = Escapes::kNewlines;
    } else if (bool breaks = in_.accept_word("breaks"); breaks || in_.accept_word("backslash")) {
      conversion_.escapes = breaks ? Escapes::kBreaks : Escapes::kBackslash;
      in_.expect(",", "and the characters that a backslash escapes");
      conversion_.escaped = in_.quoted();
    } else {
      in_.fail_expecting("json, c, doubled, xml, xml_attribute, newlines, breaks or backslash");
    }
  }

  void check_combination(SourceLocation where) const {
    if ((conversion_.divisor != 0 || conversion_.modulus != 0) && conversion_.type != Type::kInt) {
      in_.fail(where, "div and mod need the type int");
    }
    if (conversion_.escapes == Escapes::kDoubled && conversion_.quote == 0) {
      in_.fail(where, "unescape(doubled) needs unquote(...) to name the quote");
    }
  }

  GrammarScanner& in_;
  Conversion conversion_;
  SourceLocation where_;  // of the current word
  std::set<std::string> seen_;
};

}  // namespace

Conversion read_conversion(GrammarScanner& in) { return ConversionReader(in).read(); }

}  // namespace shiftwork::lr_syntax
