#include "formats/layouts/server_fields.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/value/time_format.h"

namespace shiftwork {
namespace {

using Content = LayoutField::Content;

// Only `::` or a count of eight tells its colons from the one before a port.
std::string address_regex() {
  constexpr std::string_view kGroup = "[0-9a-fA-F]{1,4}";
  return fmt::format(R"([^: ]*|unix:|\[[^\] ]*\]|({0}(:{0}){{7}}|({0}(:{0})*)?::({0}(:{0})*(\.[0-9.]+)?)?)(%\w+)?)",
                     kGroup);
}

// `next` is null for the last field.
void settle_by_content(LayoutField& field, const LayoutField* next) {
  std::string_view literal = field.literal;
  bool is_list = field.content == Content::kList || field.content == Content::kAddress;
  if (field.content == Content::kAddress && literal.starts_with(':')) {
    field.regex = address_regex();
  } else if (is_list && literal.starts_with(' ') && !literal.starts_with(" : ")) {
    field.regex = "[^ ]*((, | : )[^ ]+)*";
  } else if (is_list && literal.starts_with(',') && !literal.starts_with(", ")) {
    field.regex = "[^,]*(, [^,]+)*";
  } else if (field.content == Content::kAddress && literal.empty()) {
    field.regex = "[^ ]*(, [^ ]+)* *";
  } else if (field.content == Content::kProtocol) {
    field.regex = R"(-?|[A-Z]+\/[0-9.]+|INCLUDED)";
  } else if (field.content == Content::kPath && literal == " " && next != nullptr &&
             next->content == Content::kProtocol) {
    field.regex = "{ANY}*";
    field.never_holds = R"( (HTTP\/[0-9]|- ))";
  }
}

}  // namespace

bool is_among(std::string_view word, std::string_view words) {
  return fmt::format(" {} ", words).find(fmt::format(" {} ", word)) != std::string::npos;
}

LayoutField server_field(std::string_view name, std::string_view type) {
  if (type.empty()) return {std::string(name), R"(null("-"))"};
  return {.name = std::string(name),
          .conversion = fmt::format(R"(null("-", "") {})", type),
          .typed = true,
          .may_be_empty = true};
}

LayoutField server_text(std::string_view name, Content content) {
  LayoutField field = server_field(name);
  field.content = content;
  return field;
}

LayoutField server_time(std::string_view name, std::string_view format) {
  bool readable = !time_format_fault(format);
  LayoutField field = server_field(name, readable ? fmt::format("time({})", grammar_string(format)) : "");
  field.time_format = format;
  return field;
}

// Nothing tells where one of two adjacent fields ends, so they become one.
void add_server_field(Layout& layout, LayoutField field) {
  if (layout.ends_in_field()) {
    LayoutField first = std::move(layout.fields.back());
    layout.fields.pop_back();
    bool is_path = first.content == Content::kPath || field.content == Content::kPath;
    field = server_text(first.name == "path" && field.name == "query" ? first.name : first.name + "_" + field.name,
                        is_path ? Content::kPath : Content::kAnything);
  }
  std::string name = field.name;
  for (int count = 2; layout.has_field(field.name); ++count) field.name = fmt::format("{}_{}", name, count);
  layout.fields.push_back(std::move(field));
}

size_t add_server_literal(Layout& layout, size_t at) {
  std::string_view rest = std::string_view(layout.text).substr(at);
  if (rest == "\\n") return at + 2;
  if (rest.starts_with("\\n") || rest[0] == '\n') layout.fail(at, "a layout describes one line, and this would end it");
  size_t escape = rest.size() > 1 && rest[0] == '\\' ? std::string_view("\"'\\t").find(rest[1]) : rest.npos;
  layout.last_literal() += escape == rest.npos ? rest[0] : "\"'\\\t"[escape];
  return at + (escape == rest.npos ? 1 : 2);
}

void settle_server_fields(Layout& layout, std::string_view unescape) {
  for (size_t i = 0; i < layout.fields.size(); ++i) {
    LayoutField& field = layout.fields[i];
    if (field.typed || field.is_request()) continue;
    if (field.literal.starts_with('"')) {
      // Both servers put a backslash before a quote inside a value.
      field.regex = R"(([^"\\]|\\.)*)";
      field.conversion += fmt::format(" {}", unescape);
    } else {
      settle_by_content(field, i + 1 < layout.fields.size() ? &layout.fields[i + 1] : nullptr);
      if (field.content == Content::kUser) field.conversion += R"( unquote('"'))";
    }
  }
}

size_t closing_quote(std::string_view text, size_t at) {
  for (size_t end = at + 1; end < text.size(); end += text[end] == '\\' ? 2 : 1) {
    if (text[end] == text[at]) return end;
  }
  return std::string_view::npos;
}

}  // namespace shiftwork
