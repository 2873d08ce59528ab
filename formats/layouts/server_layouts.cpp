// The log_format strings of nginx and the LogFormat strings of Apache.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "engine/value/time_format.h"
#include "formats/layouts/layout.h"

namespace shiftwork {
namespace {

constexpr std::string_view kServerTime = "%d/%b/%Y:%T %z";

bool is_among(std::string_view word, std::string_view words) {
  return fmt::format(" {} ", words).find(fmt::format(" {} ", word)) != std::string::npos;
}

LayoutField server_field(std::string_view name, std::string_view type = {}) {
  return {std::string(name), fmt::format("null(\"-\") {}", type), !type.empty()};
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
    std::string first = layout.fields.back().name;
    layout.fields.pop_back();
    field = server_field(first == "path" && field.name == "query" ? first : first + "_" + field.name);
  }
  std::string name = field.name;
  for (int count = 2; layout.has_field(field.name); ++count) field.name = fmt::format("{}_{}", name, count);
  layout.fields.push_back(std::move(field));
}

// Takes a character of the literal text, which may be escaped as in the server's configuration.
size_t add_literal(Layout& layout, size_t at) {
  std::string_view rest = std::string_view(layout.text).substr(at);
  size_t escape = rest.size() > 1 && rest[0] == '\\' ? std::string_view("\"'\\t").find(rest[1]) : rest.npos;
  layout.last_literal() += escape == rest.npos ? rest[0] : "\"'\\\t"[escape];
  return at + (escape == rest.npos ? 1 : 2);
}

// Both servers put a backslash before a quote inside a value.
void allow_escaped_quotes(Layout& layout) {
  for (LayoutField& field : layout.fields) {
    if (!field.literal.starts_with('"') || field.typed || field.is_request) continue;
    field.regex = R"(([^"\\]|\\.)*)";
    field.conversion += R"( unescape(backslash, "\"\\"))";
  }
}

LayoutField nginx_field(std::string_view name) {
  if (name == "time_local") return server_time(name, kServerTime);
  if (name == "time_iso8601") return server_time(name, "%FT%T%z");
  if (is_among(name, "request_time msec gzip_ratio connection_time")) return server_field(name, "float");
  if (is_among(name,
               "status body_bytes_sent bytes_sent request_length connection connection_requests pid server_port")) {
    return server_field(name, "int");
  }
  LayoutField field = server_field(name);
  field.is_list = name.starts_with("upstream_") || name.ends_with("x_forwarded_for");
  return field;
}

std::string header_field_name(std::string_view header) {
  std::string name;
  for (unsigned char c : header) name += std::isalnum(c) != 0 ? static_cast<char>(std::tolower(c)) : '_';
  return name == "user_agent" ? "agent" : name;
}

LayoutField apache_time(std::string_view format) {
  if (format.starts_with("begin:") || format.starts_with("end:")) format.remove_prefix(format.find(':') + 1);
  if (is_among(format, "sec msec usec")) return server_field(fmt::format("time_{}", format), "int");
  if (is_among(format, "msec_frac usec_frac")) return server_field(format);
  return server_time("time", format);
}

std::optional<LayoutField> apache_field(char letter, std::string_view argument) {
  struct Directive {
    char letter;
    std::string_view name, type;
  };
  constexpr Directive kDirectives[] = {{'h', "client"},
                                       {'a', "client"},
                                       {'A', "local_address"},
                                       {'l', "ident"},
                                       {'u', "user"},
                                       {'s', "status", "int"},
                                       {'b', "bytes", "int"},
                                       {'B', "bytes", "int"},
                                       {'O', "bytes", "int"},
                                       {'I', "bytes_in", "int"},
                                       {'S', "bytes_total", "int"},
                                       {'D', "duration_us", "int"},
                                       {'m', "method"},
                                       {'U', "path"},
                                       {'q', "query"},
                                       {'H', "protocol"},
                                       {'v', "vhost"},
                                       {'V', "server_name"},
                                       {'p', "port", "int"},
                                       {'P', "pid", "int"},
                                       {'f', "filename"},
                                       {'k', "keepalives", "int"},
                                       {'L', "log_id"},
                                       {'R', "handler"},
                                       {'X', "connection_status"}};
  if (letter == 't') return apache_time(argument);
  if (letter == 'T') return server_field(fmt::format("duration_{}", argument.empty() ? "s" : argument), "int");
  if (letter == 'P' && argument.ends_with("tid")) return server_field("tid");
  if (std::string_view("ioenCxc").find(letter) != std::string_view::npos && !argument.empty()) {
    LayoutField field = server_field((letter == 'o' ? "response_" : "") + header_field_name(argument));
    field.is_list = field.name == "x_forwarded_for";
    return field;
  }
  for (const Directive& directive : kDirectives) {
    if (directive.letter == letter) return server_field(directive.name, directive.type);
  }
  return std::nullopt;
}

// `rest` is the layout's text after the %r.
void add_apache_request(Layout& layout, std::string_view rest) {
  bool names_are_free = !layout.has_field("method") && !layout.has_field("path") && !layout.has_field("protocol");
  if ((rest.starts_with('"') || rest.starts_with("\\\"")) && names_are_free) {
    add_server_field(layout, {.name = "raw_request", .is_request = true});
    return;
  }
  add_server_field(layout, server_field("method"));
  for (const char* name : {"path", "protocol"}) {
    layout.last_literal() += ' ';
    add_server_field(layout, server_field(name));
  }
}

// Returns the offset after the directive at `start`.
size_t add_apache_directive(Layout& layout, size_t start) {
  std::string_view text = layout.text, argument;
  size_t at = text.find_first_not_of("<>!,0123456789", start + 1);
  if (at < text.size() && text[at] == '{') {
    size_t close = text.find('}', at);
    if (close == std::string_view::npos) layout.fail(at, "this '{' is never closed");
    argument = text.substr(at + 1, close - at - 1);
    at = text.find_first_not_of("<>", close + 1);
  }
  if (at >= text.size()) layout.fail(start, "this directive lacks its letter");
  if (text[at] == '%') {
    layout.last_literal() += '%';
  } else if (text[at] == 'r') {
    add_apache_request(layout, text.substr(at + 1));
  } else if (text[at] == 't' && argument.empty()) {
    layout.last_literal() += '[';
    add_server_field(layout, server_time("time", kServerTime));
    layout.last_literal() += ']';
  } else if (std::optional<LayoutField> field = apache_field(text[at], argument)) {
    add_server_field(layout, std::move(*field));
  } else {
    layout.fail(start, fmt::format("Apache has no directive {}", text.substr(start, at + 1 - start)));
  }
  return at + 1;
}

}  // namespace

void read_nginx_layout(Layout& layout) {
  std::string_view text = layout.text;
  auto is_name_character = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  for (size_t at = 0; at < text.size();) {
    if (text[at] != '$') {
      at = add_literal(layout, at);
      continue;
    }
    bool braced = text.substr(at).starts_with("${");
    size_t begin = at + 1 + braced;
    size_t end = std::find_if_not(text.begin() + begin, text.end(), is_name_character) - text.begin();
    if (end == begin) layout.fail(at, "a variable's name must follow this '$'");
    if (braced && !text.substr(end).starts_with('}')) layout.fail(at, "this '${' is never closed");
    add_server_field(layout, nginx_field(text.substr(begin, end - begin)));
    at = end + braced;
  }
  for (LayoutField& field : layout.fields) {
    if (field.name == "request" && field.literal.starts_with(' ')) field.regex = R"(-?|[^ ]+ [^ ]+ [A-Z]+\/[0-9.]+)";
  }
  allow_escaped_quotes(layout);
}

void read_apache_layout(Layout& layout) {
  for (size_t at = 0; at < layout.text.size();) {
    at = layout.text[at] == '%' ? add_apache_directive(layout, at) : add_literal(layout, at);
  }
  allow_escaped_quotes(layout);
}

}  // namespace shiftwork
