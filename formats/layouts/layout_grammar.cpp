// Writes a layout as a grammar. Where it can, a field is one token with the literal after it, which it trims off.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "formats/layouts/layout.h"

namespace shiftwork {
namespace {

constexpr std::string_view kRequestTokens = R"(%define QUOTED /[^"\\]|\\./
%define VISIBLE /[^"\\ ]|\\[^ ]/
%token METHOD /[A-Z][A-Z_-]* / as trim(0,1)
%token PATH /{VISIBLE}{QUOTED}* / as trim(0,1) unescape(backslash, "\"\\")
%token PROTOCOL /[A-Z]+\/[0-9.]+"/ as trim(0,1)
%token LONE_PATH /{VISIBLE}+"/ as trim(0,1) unescape(backslash, "\"\\")
%token OTHER_REQUEST /{QUOTED}*"/ & ~/{METHOD}({PATH}{PROTOCOL}|{LONE_PATH})/
       as trim(0,1) null("-") unescape(backslash, "\"\\")
%describe METHOD "a request"
%describe OTHER_REQUEST "a request"
%describe PATH "a path"
%describe LONE_PATH "a path"
%describe PROTOCOL "a protocol"
)";
constexpr std::string_view kRequestRule =
    "(method=METHOD (path=PATH protocol=PROTOCOL | path=LONE_PATH) | raw_request=OTHER_REQUEST)";
// Without quotes around it, only its protocol shows where a request ends.
constexpr std::string_view kBareRequestTokens = R"(%token METHOD /[A-Z][A-Z_-]* / as trim(0,1)
%token PATH /.+ / & ~/.* [A-Z]+\/[0-9].*/ as trim(0,1)
%token PROTOCOL /[A-Z]+\/[0-9.]+/
%describe METHOD "a request"
%describe PATH "a path"
%describe PROTOCOL "a protocol"
)";
constexpr std::string_view kBareRequestRule = "(method=METHOD path=PATH protocol=PROTOCOL | '-')";

constexpr const char* kUnpadded = R"(strip(" \t") )";

std::string byte_regex(char byte) {
  auto code = static_cast<uint8_t>(byte);
  if (std::isalnum(code) != 0 || byte == ' ') return {byte};
  return std::ispunct(code) != 0 ? std::string{'\\', byte} : fmt::format("\\x{:02X}", code);
}

// Any byte but those in `bytes`.
std::string other_byte_regex(std::string_view bytes) {
  std::string regex = "[";
  for (int first = 0, code = 0; code <= 256; ++code) {
    if (code < 256 && bytes.find(static_cast<char>(code)) == std::string_view::npos) continue;
    if (first < code) regex += fmt::format("\\x{:02X}-\\x{:02X}", first, code - 1);
    first = code + 1;
  }
  return regex + "]";
}

// Text in which `literal` does not start. It stops at anything that looks like the literal's first two bytes.
std::string run_regex(std::string_view literal) {
  size_t second = literal.find_first_not_of(literal[0]);
  std::string other = other_byte_regex(literal.substr(0, 1));
  if (second == std::string_view::npos) return other + "+";
  return fmt::format("({}|{}+{})+", other, byte_regex(literal[0]),
                     other_byte_regex(std::string{literal[0], literal[second]}));
}

// What a field matches if it may hold the start of the literal after it; else nothing.
std::string own_regex(const LayoutField& field) {
  if (!field.regex.empty() || field.literal.empty()) return field.regex;
  // A time holds the literal's first byte as often as its format does.
  std::string sample = field.time_format;
  for (auto [directive, spelled] : {std::pair("%F", "Y-m-d"),
                                    {"%T", "H:M:S"},
                                    {"%D", "m/d/y"},
                                    {"%R", "H:M"},
                                    {"%c", "a b e H:M:S Y"},
                                    {"%x", "m/d/y"},
                                    {"%X", "H:M:S"},
                                    {"%r", "I:M:S p"},
                                    {"%t", "\t"},
                                    {"%:z", "+H:M"}}) {
    for (size_t at; (at = sample.find(directive)) != std::string::npos;) sample.replace(at, 2, spelled);
  }
  auto repeated = [&](char a, char b) { return a == b && a == field.literal[0]; };
  auto count = std::count(sample.begin(), std::unique(sample.begin(), sample.end(), repeated), field.literal[0]);
  std::string word = other_byte_regex(field.literal.substr(0, 1)) + "+";
  // A lone dash is null, and no part of a time.
  std::string first = fmt::format("-?{}({})?", other_byte_regex(std::string{'-', field.literal[0]}), word);
  // Where it starts with a day or an hour, that may be padded.
  return count == 0 ? "" : fmt::format("-| ?{}({}+{}){{{}}}", first, byte_regex(field.literal[0]), word, count);
}

std::string described(const LayoutField& field) {
  return field.name.empty() ? "a discarded field" : "the field " + field.name;
}

class LayoutWriter {
 public:
  std::string write(const Layout& layout) {
    spaces_stretch_ = layout.spaces_stretch;
    if (!layout.opening.empty()) add_literal("line_start", layout.opening);
    for (const LayoutField& field : layout.fields) add_field(field);
    if (!layout.ends_in_field()) line_ += " " + add_token("blanks_at_end", "blanks", "/[ \\t]+/") + "?";
    if (field_order_.empty()) layout.fail(0, "every field of the layout is discarded");
    return fmt::format("%records line\n%fields{}\n%define ANY /[\\x00-\\xFF]/\n{}%%\nline :{} ;\n{}", field_order_,
                       tokens_, line_, rules_);
  }

 private:
  std::string literal_regex(std::string_view literal) const {
    std::string regex;
    for (char byte : literal) {
      bool stretches = byte == ' ' && spaces_stretch_;
      if (!stretches || !regex.ends_with(" +")) regex += stretches ? " +" : byte_regex(byte);
    }
    return regex;
  }

  std::string symbol_name(std::string_view stem) {
    std::string name = std::isalpha(static_cast<uint8_t>(stem[0])) != 0 ? "" : "field_";
    for (unsigned char c : stem) name += std::isalnum(c) != 0 ? static_cast<char>(std::tolower(c)) : '_';
    while (std::find(names_.begin(), names_.end(), name) != names_.end()) name += '_';
    return names_.emplace_back(name);
  }

  // `description` is what a reject calls it.
  std::string add_token(std::string_view stem, const std::string& description, const std::string& pattern,
                        const std::string& conversion = {}) {
    std::string name = symbol_name(stem);
    tokens_ += fmt::format("%token {} {}{}{}\n", name, pattern, conversion.empty() ? "" : " as ", conversion);
    tokens_ += fmt::format("%describe {} {}\n", name, grammar_string(description));
    return name;
  }

  void add_literal(const std::string& stem, std::string_view literal) {
    line_ += " " + add_token(stem, fmt::format("\"{}\"", literal), fmt::format("/{}/", literal_regex(literal)));
  }

  void add_value(const LayoutField& field, const std::string& symbol) {
    line_ += field.name.empty() ? " " + symbol : fmt::format(" {}={}", grammar_string(field.name), symbol);
  }

  void add_field(const LayoutField& field) {
    std::string stem = (field.name.empty() ? "discarded" : field.name) + "_field";
    std::string_view literal = field.literal;
    if (field.is_request()) {
      bool is_quoted = field.content == LayoutField::Content::kQuotedRequest;
      field_order_ += " method path protocol";
      tokens_ += is_quoted ? kRequestTokens : kBareRequestTokens;
      line_ += fmt::format(" {}", is_quoted ? kRequestRule : kBareRequestRule);
      literal.remove_prefix(is_quoted);
      stem = "request";
    }
    if (!field.name.empty()) field_order_ += " " + grammar_string(field.name);
    if (!field.is_request()) {
      std::string regex = own_regex(field);
      if (!literal.empty() && add_with_literal(field, stem, regex)) return;
      add_alone(field, stem, regex);
    }
    if (!literal.empty()) add_literal("after_" + stem, literal);
  }

  // Trimming takes off a fixed length and then spaces, so it cannot remove a literal with spaces after its start.
  bool add_with_literal(const LayoutField& field, const std::string& stem, const std::string& regex) {
    size_t spaces = std::min(field.literal.find_first_not_of(' '), field.literal.size());
    std::string_view fixed = std::string_view(field.literal).substr(spaces);
    if (fixed.find(' ') != std::string_view::npos) return false;
    std::string end = literal_regex(field.literal), pattern;
    if (!regex.empty() || fixed.empty()) {
      pattern = fmt::format("/({}){}/", regex.empty() ? "[^ ]*" : regex, end);
      if (!field.never_holds.empty()) pattern += fmt::format(" & ~/{{ANY}}*{}{{ANY}}*/", field.never_holds);
    } else {
      pattern = fmt::format("/{{ANY}}*{0}/ & ~/{{ANY}}*{0}{{ANY}}+/", end);
    }
    std::string trimming = fmt::format("trim(0,{}) {}", fixed.size(),
                                       field.typed  ? kUnpadded
                                       : spaces > 0 ? R"(strip("", " ") )"
                                                    : "");
    add_value(field, add_token(stem, described(field), pattern, trimming + field.conversion));
    return true;
  }

  // No token is empty, so text that may be is a nonterminal. Where the literal matches, it is the longest token.
  void add_alone(const LayoutField& field, const std::string& stem, const std::string& regex) {
    std::string pattern = !regex.empty()          ? fmt::format("/{}/ & /{{ANY}}+/", regex)
                          : field.literal.empty() ? "/{ANY}+/"
                                                  : fmt::format("/{}/", run_regex(field.literal));
    if (field.typed) {
      line_ += " (";
      add_value(field, add_token(stem, described(field), pattern, kUnpadded + field.conversion));
      line_ += field.may_be_empty ? ")?" : ")";
      return;
    }
    std::string text = add_token(stem, described(field), pattern) + "?";
    if (regex.empty() && !field.literal.empty()) {
      text.pop_back();
      text = fmt::format(
          "({} | {})*", text,
          add_token("more_" + stem, described(field), "/" + literal_regex(field.literal.substr(0, 1)) + "/"));
    }
    std::string name = symbol_name(stem + "_text");
    rules_ += fmt::format("{} : {} %as {}\n  ;\n", name, text, field.conversion.empty() ? "text" : field.conversion);
    add_value(field, name);
  }

  bool spaces_stretch_ = false;
  std::vector<std::string> names_;
  std::string field_order_, tokens_, line_, rules_;
};

}  // namespace

std::string grammar_string(std::string_view text) {
  std::string spelled = "\"";
  for (char byte : text) {
    if (byte == '"' || byte == '\\') spelled += '\\';
    spelled += byte == '\n' ? "\\n" : std::string(1, byte);
  }
  return spelled + '"';
}

std::string write_layout_grammar(const Layout& layout) { return LayoutWriter().write(layout); }

}  // namespace shiftwork
