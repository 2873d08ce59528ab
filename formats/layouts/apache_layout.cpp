// The LogFormat strings of Apache (mod_log_config, mod_logio and mod_ssl), bare or pasted from httpd.conf.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "engine/value/time_pattern.h"
#include "formats/layouts/server_fields.h"

namespace shiftwork {
namespace {

std::string header_field_name(std::string_view header) {
  std::string name;
  for (unsigned char c : header) name += std::isalnum(c) != 0 ? static_cast<char>(std::tolower(c)) : '_';
  return name == "user_agent" ? "agent" : name;
}

// Whether two time formats can be read as one: each is sound, and they tell nothing twice.
bool complement_each_other(std::string_view first, std::string_view second) {
  TimePattern a(first), b(second);
  if (!a.fault.empty() || !b.fault.empty()) return false;
  return std::ranges::none_of(
      std::initializer_list<std::string_view>{"Yys", "mbBjs", "dejs", "HIs", "Ms", "Ss", "f", "z"},
      [&](std::string_view part) { return a.has(part) && b.has(part); });
}

// strftime has no fractions, so a time is often spread over several directives. They become one field.
bool extend_time(Layout& layout, std::string_view format) {
  if (layout.fields.empty()) return false;
  LayoutField& last = layout.fields.back();
  if (last.time_format.empty() || !complement_each_other(last.time_format, format)) return false;
  if (format == "%f" && (!TimePattern(last.time_format).has("Ss") || last.literal.size() > 1)) return false;
  std::string joined = last.time_format;
  for (char byte : last.literal) joined.append(byte == '%' ? 2 : 1, byte);
  last = server_time(last.name, joined.append(format));
  return true;
}

void add_apache_time(Layout& layout, std::string_view format) {
  if (format.starts_with("begin:") || format.starts_with("end:")) format.remove_prefix(format.find(':') + 1);
  if (format.empty() || is_among(format, "begin end")) {
    layout.last_literal() += '[';
    add_server_field(layout, server_time("time", kServerTime));
    layout.last_literal() += ']';
  } else if (is_among(format, "sec msec usec")) {
    add_server_field(layout, server_field(fmt::format("time_{}", format), "int"));
  } else if (is_among(format, "msec_frac usec_frac")) {
    if (!extend_time(layout, "%f")) add_server_field(layout, server_field(format));
  } else if (!extend_time(layout, format)) {
    add_server_field(layout, server_time("time", format));
  }
}

// `letters` is one, or three that start with ^.
std::optional<LayoutField> apache_field(std::string_view letters, std::string_view argument) {
  using Content = LayoutField::Content;
  struct Directive {
    std::string_view letters, name, type;
    Content content = Content::kAnything;
  };
  constexpr Directive kDirectives[] = {{"h", "client", "", Content::kAddress},
                                       {"a", "client", "", Content::kAddress},
                                       {"A", "local_address", "", Content::kAddress},
                                       {"l", "ident"},
                                       {"u", "user", "", Content::kUser},
                                       {"s", "status", "int"},
                                       {"b", "bytes", "int"},
                                       {"B", "bytes", "int"},
                                       {"O", "bytes", "int"},
                                       {"I", "bytes_in", "int"},
                                       {"S", "bytes_total", "int"},
                                       {"D", "duration_us", "int"},
                                       {"^FB", "first_byte_us", "int"},
                                       {"m", "method"},
                                       {"U", "path", "", Content::kPath},
                                       {"q", "query"},
                                       {"H", "protocol", "", Content::kProtocol},
                                       {"v", "vhost", "", Content::kAddress},
                                       {"V", "server_name", "", Content::kAddress},
                                       {"p", "port", "int"},
                                       {"P", "pid", "int"},
                                       {"f", "filename"},
                                       {"k", "keepalives", "int"},
                                       {"L", "log_id"},
                                       {"R", "handler"}};
  if (letters == "T") return server_field(fmt::format("duration_{}", argument.empty() ? "s" : argument), "int");
  if (letters == "P" && argument.ends_with("tid")) return server_field("tid");
  // Here a dash is a value: the connection will be closed.
  if (letters == "X" || (letters == "c" && argument.empty())) return LayoutField{"connection_status"};
  if (is_among(letters, "i o e n C x c M ^ti ^to") && !argument.empty()) {
    std::string_view prefix = letters == "o"     ? "response_"
                              : letters == "^ti" ? "trailer_"
                              : letters == "^to" ? "response_trailer_"
                                                 : "";
    std::string name = std::string(prefix) + header_field_name(argument);
    return server_text(name, name == "x_forwarded_for" ? Content::kList : Content::kAnything);
  }
  for (const Directive& directive : kDirectives) {
    if (directive.letters != letters) continue;
    return directive.type.empty() ? server_text(directive.name, directive.content)
                                  : server_field(directive.name, directive.type);
  }
  return std::nullopt;
}

// `rest` is the layout's text after the %r.
void add_apache_request(Layout& layout, std::string_view rest) {
  using Content = LayoutField::Content;
  bool is_quoted = rest.starts_with('"') || rest.starts_with("\\\"");
  if (!layout.has_field("method") && !layout.has_field("path") && !layout.has_field("protocol") &&
      !layout.ends_in_field() && !rest.starts_with('%')) {
    layout.fields.push_back(is_quoted ? LayoutField{.name = "raw_request", .content = Content::kQuotedRequest}
                                      : LayoutField{.content = Content::kBareRequest});
    return;
  }
  add_server_field(layout, server_field("method"));
  for (const char* letter : {"U", "H"}) {
    layout.last_literal() += ' ';
    add_server_field(layout, apache_field(letter, "").value_or(LayoutField{}));
  }
}

// Returns the offset after the directive at `start`.
size_t add_apache_directive(Layout& layout, size_t start) {
  constexpr std::string_view kModifiers = "<>!,0123456789";
  std::string_view text = layout.text, argument;
  size_t at = text.find_first_not_of(kModifiers, start + 1);
  if (at < text.size() && text[at] == '{') {
    size_t close = text.find('}', at);
    if (close == std::string_view::npos) layout.fail(at, "this '{' is never closed");
    argument = text.substr(at + 1, close - at - 1);
    at = text.find_first_not_of(kModifiers, close + 1);
  }
  if (at >= text.size()) layout.fail(start, "this directive lacks its letter");
  std::string_view letters = text.substr(at, text[at] == '^' ? 3 : 1);
  size_t end = at + letters.size();
  if (letters == "%") {
    layout.last_literal() += '%';
  } else if (letters == "r") {
    add_apache_request(layout, text.substr(end));
  } else if (letters == "t") {
    add_apache_time(layout, argument);
  } else if (std::optional<LayoutField> field = apache_field(letters, argument)) {
    add_server_field(layout, std::move(*field));
  } else {
    layout.fail(start, fmt::format("Apache has no directive {}", text.substr(start, end - start)));
  }
  return end;
}

// Leaves only the format of `LogFormat "..." name`, which may lack either word, and go on after a backslash.
void take_off_apache_directive(Layout& layout) {
  std::string& text = layout.text;
  for (size_t at; (at = text.find("\\\n")) != std::string::npos;) text.erase(at, 2);
  size_t open = text.find('"'), close = open == std::string::npos ? open : closing_quote(text, open);
  if (close == std::string::npos) return;
  std::string_view all = text, before = all.substr(0, open), inside = all.substr(open + 1, close - open - 1);
  before.remove_prefix(std::min(before.find_first_not_of(" \t"), before.size()));
  bool is_directive = before.starts_with("LogFormat ") || before.starts_with("CustomLog ");
  bool is_whole = before.empty() && all.find_first_of("%\"", close + 1) == all.npos;
  if (is_directive || (is_whole && std::ranges::count(inside, '%') > 1)) text = std::string(inside);
}

}  // namespace

void read_apache_layout(Layout& layout) {
  take_off_apache_directive(layout);
  for (size_t at = 0; at < layout.text.size();) {
    at = layout.text[at] == '%' ? add_apache_directive(layout, at) : add_server_literal(layout, at);
  }
  settle_server_fields(layout);
}

}  // namespace shiftwork
