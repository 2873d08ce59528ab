// The log_format strings of nginx, bare or pasted from nginx.conf.
#include <algorithm>
#include <cctype>

#include "formats/layouts/server_fields.h"

namespace shiftwork {
namespace {

constexpr std::string_view kConfigBlanks = " \t\r\n";

bool is_variable_byte(unsigned char c) { return std::isalnum(c) != 0 || c == '_'; }

LayoutField nginx_field(std::string_view name) {
  using Content = LayoutField::Content;
  if (name == "time_local") return server_time(name, kServerTime);
  if (name == "time_iso8601") return server_time(name, "%FT%T%z");
  if (is_among(name, "request_time msec gzip_ratio connection_time")) return server_field(name, "float");
  if (is_among(name,
               "status body_bytes_sent bytes_sent request_length connection connection_requests pid server_port")) {
    return server_field(name, "int");
  }
  if (is_among(name,
               "remote_addr server_addr realip_remote_addr proxy_protocol_addr proxy_protocol_server_addr host")) {
    return server_text(name, Content::kAddress);
  }
  if (name.starts_with("upstream_") || name.ends_with("x_forwarded_for")) return server_text(name, Content::kList);
  if (is_among(name, "uri document_uri request_uri")) return server_text(name, Content::kPath);
  return name == "server_protocol" ? server_text(name, Content::kProtocol) : server_field(name);
}

// The strings of a directive, joined. Nothing unless all of `text` is that, with comments and a last semicolon.
std::optional<std::string> joined_strings(std::string_view text, bool surely_pasted) {
  std::string joined;
  bool looks_literal = false;
  size_t at = text.find_first_not_of(kConfigBlanks);
  while (at < text.size() && text[at] != ';') {
    size_t end = text[at] == '#' ? text.find('\n', at) : closing_quote(text, at);
    if (text[at] != '#') {
      if ((text[at] != '\'' && text[at] != '"') || end == text.npos) return std::nullopt;
      // Lines hold values in double quotes, and nobody would run two variables together on purpose.
      looks_literal |= text[at] == '"' || (text[at + 1] == '$' && !joined.empty() && is_variable_byte(joined.back()));
      joined += text.substr(at + 1, end - at - 1);
    }
    at = end == text.npos ? end : text.find_first_not_of(kConfigBlanks, end + 1);
  }
  if (at < text.size() && text.find_first_not_of(kConfigBlanks, at + 1) != text.npos) return std::nullopt;
  surely_pasted |= at < text.size() || text.find('\n') != text.npos;
  return joined.empty() || (looks_literal && !surely_pasted) ? std::nullopt : std::optional(joined);
}

// Leaves only the format in the layout's text. Returns whether its values are escaped as JSON.
bool take_off_directive(Layout& layout) {
  std::string_view rest = layout.text;
  auto take_word = [&](std::string_view start) {
    size_t begin = std::min(rest.find_first_not_of(kConfigBlanks), rest.size());
    if (!rest.substr(begin).starts_with(start)) return std::string_view();
    std::string_view word = rest.substr(begin, rest.find_first_of(kConfigBlanks, begin) - begin);
    rest.remove_prefix(begin + word.size());
    return word;
  };
  bool is_directive = !take_word("log_format").empty();
  if (is_directive) take_word("");
  std::string_view escape = take_word("escape=");
  bool is_json = escape == "escape=json";
  is_directive |= !escape.empty();
  if (std::optional<std::string> joined = joined_strings(rest, is_directive)) {
    layout.text = std::move(*joined);
  } else if (is_directive) {
    layout.fail(layout.text.size() - rest.size(), "the format must follow, in quotes as in nginx.conf");
  }
  return is_json;
}

}  // namespace

void read_nginx_layout(Layout& layout) {
  bool is_json = take_off_directive(layout);
  std::string_view text = layout.text;
  for (size_t at = 0; at < text.size();) {
    if (text[at] != '$') {
      at = add_server_literal(layout, at);
      continue;
    }
    bool braced = text.substr(at).starts_with("${");
    size_t begin = at + 1 + braced;
    size_t end = std::find_if_not(text.begin() + begin, text.end(), is_variable_byte) - text.begin();
    if (end == begin) layout.fail(at, "a variable's name must follow this '$'");
    if (braced && !text.substr(end).starts_with('}')) layout.fail(at, "this '${' is never closed");
    add_server_field(layout, nginx_field(text.substr(begin, end - begin)));
    at = end + braced;
  }
  for (LayoutField& field : layout.fields) {
    if (field.name == "request" && field.literal.starts_with(' ')) field.regex = R"(-?|[^ ]+ [^ ]+ [A-Z]+\/[0-9.]+)";
  }
  is_json ? settle_server_fields(layout, "unescape(json)") : settle_server_fields(layout);
}

}  // namespace shiftwork
