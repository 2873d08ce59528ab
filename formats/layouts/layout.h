// One-line layouts, which become ordinary grammars.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// The .lr text for "pattern:...", "nginx:..." or "apache:...", and nothing for any other format. Throws GrammarError.
std::optional<std::string> layout_grammar(const std::string& format);

// What is likely not meant as it will be read, such as a grok pattern after "pattern:".
std::vector<std::string> layout_warnings(const std::string& format);

struct LayoutField {
  // What a server puts there, as far as that tells where it ends.
  enum class Content : uint8_t {
    kAnything,
    kAddress,
    kList,  // ', ' and ' : ' join several values
    kUser,
    kPath,
    kProtocol,
    kQuotedRequest,  // an HTTP request line, split into several fields
    kBareRequest,
  };

  std::string name;           // empty if it is discarded
  std::string conversion;     // what follows `as` in a grammar
  bool typed = false;         // its conversion can fail
  bool may_be_empty = false;  // though it is typed
  Content content = Content::kAnything;
  std::string time_format;  // where it has one that says how many spaces the field holds
  std::string regex;        // what it matches; without one, it runs to the first occurrence of the literal after it
  std::string never_holds;  // a regex for what `regex` and the literal after it do not pass
  std::string literal;      // after it

  bool is_request() const { return content == Content::kQuotedRequest || content == Content::kBareRequest; }
};

struct Layout {
  std::string kind, text;  // as typed, before and after the colon
  std::string opening;     // the literal before the first field
  std::vector<LayoutField> fields;
  bool spaces_stretch = false;  // a space matches one or more; a server writes just one, also around an empty value
  std::vector<std::string> warnings;

  std::string& last_literal() { return fields.empty() ? opening : fields.back().literal; }
  bool ends_in_field() const { return !fields.empty() && fields.back().literal.empty(); }
  bool has_field(std::string_view name) const;
  [[noreturn]] void fail(size_t offset, const std::string& message) const;
};

// Each fills in a layout from its text.
void read_pattern_layout(Layout& layout);
void read_nginx_layout(Layout& layout);
void read_apache_layout(Layout& layout);

// `text` as a string of the .lr language.
std::string grammar_string(std::string_view text);
std::string write_layout_grammar(const Layout& layout);

}  // namespace shiftwork
