#include "formats/layouts/layout.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/did_you_mean.h"
#include "engine/value/time_format.h"
#include "formats/layouts/server_fields.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr std::string_view kIsoTime = R"(time("%FT%T%z", "%F %T%z", "%F %T %z", "%FT%T", "%F %T", "%F"))";

bool is_in_capitals(std::string_view name) {
  return name.size() > 1 && name[0] >= 'A' &&
         name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == name.npos;
}

// `type` is the part of a %{name:type} at `offset`.
void set_pattern_type(const Layout& layout, size_t offset, std::string_view type, LayoutField& field) {
  const std::vector<std::string> types = {"text", "int", "float", "number", "bool", "time"};
  if (type.starts_with("time(") && type.ends_with(')')) {
    std::string_view format = type.substr(5, type.size() - 6);
    if (format.size() >= 2 && format.starts_with('"') && format.ends_with('"')) {
      format = format.substr(1, format.size() - 2);
    }
    if (std::optional<std::string> fault = time_format_fault(format)) layout.fail(offset, *fault);
    field.conversion = fmt::format("time({})", grammar_string(format));
    field.time_format = format;
  } else if (type == "time") {
    field.conversion = kIsoTime;
    // Hours alone are a zone, unless the layout goes on with their sign. After a space they would be a number.
    std::string_view after = std::string_view(layout.text).substr(offset + type.size());
    field.regex = fmt::format(
        "-|[0-9]+-[0-9]+-[0-9]+([Tt ][0-9]+:[0-9]+:[0-9]+([{}][0-9]+)?([Zz]| ?[+-][0-9][0-9]:?[0-9][0-9]{})?)?",
        after.starts_with("},") ? "." : ".,",
        after.starts_with("}-") || after.starts_with("}+") ? "" : "|[+-][0-9][0-9]");
  } else if (std::find(types.begin(), types.end(), type) != types.end()) {
    field.conversion = type;
  } else {
    layout.fail(
        offset,
        fmt::format("a type is one of text, int, float, number, bool, time and time(FORMAT), not '{}'{}", type,
                    is_in_capitals(field.name) ? "; a grok pattern starts with 'grok:'" : did_you_mean(type, types)));
  }
  field.typed = type != "text";
  if (field.typed) field.conversion.insert(0, R"(null("-") )");
}

// Other tools write their patterns with %{...} too.
void warn_of_other_dialects(Layout& layout) {
  constexpr std::string_view kGrokStems[] = {"APACHELOG", "HTTPD",   "SYSLOG",  "GREEDYDATA", "NOTSPACE",
                                             "IPORHOST",  "ISO8601", "HAPROXY", "LOGLEVEL",   "QUOTEDSTRING",
                                             "JAVACLASS", "TOMCAT",  "CISCO"};
  for (const LayoutField& field : layout.fields) {
    const std::string& name = field.name;
    auto is_in_name = [&](std::string_view stem) { return name.find(stem) != std::string::npos; };
    if (is_in_capitals(name) && (layout.fields.size() == 1 || std::ranges::any_of(kGrokStems, is_in_name) ||
                                 is_among(name, "WORD NUMBER INT IP DATA QS"))) {
      return layout.warnings.push_back(fmt::format(
          "%{{{0}}} is a field named {0} here, but it looks like a grok pattern: those start with 'grok:'", name));
    }
    if (name.find_first_of("+?*&") == 0 || name.ends_with("->")) {
      return layout.warnings.push_back(
          fmt::format("%{{{0}}} is a field named '{0}': +, ?, *, & and -> are not modifiers here, as they are in "
                      "dissect; %{{}} discards a field, and a space matches several",
                      name));
    }
  }
}

std::optional<Layout> read_layout(const std::string& format) {
  struct Kind {
    std::string_view name, example;
    void (*read)(Layout&);
  };
  constexpr Kind kKinds[] = {{"pattern", "%{name}", read_pattern_layout},
                             {"nginx", "$status", read_nginx_layout},
                             {"apache", "%h", read_apache_layout}};
  for (const Kind& kind : kKinds) {
    if (!format.starts_with(fmt::format("{}:", kind.name))) continue;
    Layout layout{std::string(kind.name), format.substr(kind.name.size() + 1)};
    kind.read(layout);
    if (layout.fields.empty()) {
      layout.fail(0, fmt::format("the layout has no field such as {}; keep it in single quotes", kind.example));
    }
    return layout;
  }
  return std::nullopt;
}

}  // namespace

bool Layout::has_field(std::string_view name) const {
  return std::any_of(fields.begin(), fields.end(), [&](const LayoutField& field) {
    return field.name == name || (field.is_request() && is_among(name, "method path protocol"));
  });
}

void Layout::fail(size_t offset, const std::string& message) const {
  throw GrammarError(kind, {1, static_cast<uint32_t>(offset + 1)}, message, text);
}

void read_pattern_layout(Layout& layout) {
  std::string_view text = layout.text;
  layout.spaces_stretch = true;
  for (size_t at = 0; at < text.size();) {
    if (!text.substr(at).starts_with("%{")) {
      layout.last_literal() += text[at++];
      continue;
    }
    size_t close = text.find('}', at);
    if (close == std::string_view::npos || text.find("%{", at + 2) < close)
      layout.fail(at, "this '%{' is never closed");
    if (layout.ends_in_field()) layout.fail(at, "two fields need some text between them");
    std::string_view inside = text.substr(at + 2, close - at - 2);
    size_t colon = inside.find(':');
    LayoutField field{std::string(inside.substr(0, colon))};
    if (field.name.starts_with('$')) layout.fail(at + 2, "a field's name cannot start with '$'");
    if (!field.name.empty() && layout.has_field(field.name)) {
      layout.fail(at + 2, fmt::format("there is a field '{}' already", field.name));
    }
    if (colon != std::string_view::npos) set_pattern_type(layout, at + 3 + colon, inside.substr(colon + 1), field);
    layout.fields.push_back(std::move(field));
    at = close + 1;
  }
  warn_of_other_dialects(layout);
}

std::optional<std::string> layout_grammar(const std::string& format) {
  std::optional<Layout> layout = read_layout(format);
  return layout ? std::optional(write_layout_grammar(*layout)) : std::nullopt;
}

std::vector<std::string> layout_warnings(const std::string& format) {
  return read_layout(format).value_or(Layout{}).warnings;
}

}  // namespace shiftwork
