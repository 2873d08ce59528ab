#include "engine/value/unescape.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

namespace shiftwork {
namespace {

void append_code_point(std::string& out, uint32_t code) {
  if (code >= 0xD800 && code < 0xE000) code = 0xFFFD;
  int trailing = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  constexpr uint8_t kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  out += static_cast<char>(kLeads[trailing] | code >> 6 * trailing);
  while (trailing-- > 0) out += static_cast<char>(0x80 | (code >> 6 * trailing & 0x3F));
}

std::optional<uint32_t> code_in_base(std::string_view digits, int base) {
  uint32_t code = 0;
  auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), code, base);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  return code;
}

std::optional<uint32_t> utf16_escape(std::string_view text) {
  return text.size() >= 6 && text.starts_with("\\u") ? code_in_base(text.substr(2, 4), 16) : std::nullopt;
}

// Each of these gets text that starts with the lead and has more, and returns how much it took: 0 for no escape.

size_t take_json_escape(std::string_view text, std::string& out) {
  constexpr std::string_view kLetters = "\"\\/bfnrt", kMeanings = "\"\\/\b\f\n\r\t";
  if (size_t index = kLetters.find(text[1]); index != std::string_view::npos) {
    out += kMeanings[index];
    return 2;
  }
  auto first = utf16_escape(text);
  if (!first) return 0;
  uint32_t second = (*first & 0xFC00) == 0xD800 ? utf16_escape(text.substr(6)).value_or(0) : 0;
  bool paired = (second & 0xFC00) == 0xDC00;
  append_code_point(out, paired ? 0x10000 + ((*first & 0x3FF) << 10 | (second & 0x3FF)) : *first);
  return paired ? 12 : 6;
}

size_t take_c_escape(std::string_view text, std::string& out) {
  constexpr std::string_view kLetters = "'\"?\\abefnrtv", kMeanings = "'\"?\\\a\b\x1B\f\n\r\t\v";
  if (size_t index = kLetters.find(text[1]); index != std::string_view::npos) {
    out += kMeanings[index];
    return 2;
  }
  if (text[1] == '\n' || text.starts_with("\\\r\n")) return text.find('\n') + 1;
  if (text[1] == 'u') return take_json_escape(text, out);
  if (text[1] == 'U') {
    auto code = text.size() >= 10 ? code_in_base(text.substr(2, 8), 16) : std::nullopt;
    if (!code || *code > 0x10FFFF) return 0;
    append_code_point(out, *code);
    return 10;
  }
  // A byte: up to two hexadecimal digits, or three octal ones.
  bool is_hex = text[1] == 'x';
  uint32_t byte = 0;
  auto [end, error] = std::from_chars(text.data() + (is_hex ? 2 : 1), text.data() + std::min<size_t>(text.size(), 4),
                                      byte, is_hex ? 16 : 8);
  if (error != std::errc() || byte > 0xFF) return 0;
  out += static_cast<char>(byte);
  return end - text.data();
}

size_t take_xml_entity(std::string_view text, std::string& out) {
  constexpr std::pair<std::string_view, char> kEntities[] = {
      {"&lt;", '<'}, {"&gt;", '>'}, {"&amp;", '&'}, {"&quot;", '"'}, {"&apos;", '\''}};
  for (auto [entity, meaning] : kEntities) {
    if (!text.starts_with(entity)) continue;
    out += meaning;
    return entity.size();
  }
  constexpr size_t kLongest = 32;
  size_t end = text.substr(0, kLongest).find(';');
  if (text[1] != '#' || end == std::string_view::npos) return 0;
  auto code = text[2] == 'x' ? code_in_base(text.substr(3, end - 3), 16) : code_in_base(text.substr(2, end - 2), 10);
  if (!code || *code > 0x10FFFF) return 0;
  append_code_point(out, *code);
  return end + 1;
}

size_t take_line_break(std::string_view text, unsigned words) {
  size_t at = 1;
  for (; words > 0 && at < text.size() && text[at] != '\n'; ++at) words -= text[at] == ' ';
  return at;
}

size_t take_escape(std::string_view text, const Conversion& conversion, std::string& out) {
  using Escapes = Conversion::Escapes;
  if (conversion.escapes == Escapes::kJson) return take_json_escape(text, out);
  if (conversion.escapes == Escapes::kC) return take_c_escape(text, out);
  if (conversion.escapes == Escapes::kXml) return take_xml_entity(text, out);
  if (conversion.escapes == Escapes::kJoined) return take_line_break(text, conversion.joined_words);
  if (conversion.escapes == Escapes::kBreaks && (text[1] == 'n' || text[1] == 'r')) return take_json_escape(text, out);
  bool escaped = conversion.escapes == Escapes::kDoubled ? text[1] == text[0]
                                                         : conversion.escaped.find(text[1]) != std::string::npos;
  if (!escaped) return 0;
  out += text[1];
  return 2;
}

std::string with_line_feeds(std::string_view text) {
  std::string changed;
  for (size_t at = 0; at < text.size(); ++at) {
    if (!text.substr(at).starts_with("\r\n")) changed += text[at] == '\r' ? '\n' : text[at];
  }
  return changed;
}

}  // namespace

char escape_lead(const Conversion& conversion) {
  switch (conversion.escapes) {
    case Conversion::Escapes::kDoubled: return conversion.quote ? static_cast<char>(conversion.quote) : '"';
    case Conversion::Escapes::kXml: return '&';
    case Conversion::Escapes::kPrefixed: return conversion.escaped[0];
    case Conversion::Escapes::kNewlines: return '\r';
    case Conversion::Escapes::kJoined: return '\n';
    default: return '\\';
  }
}

void unescape(std::string_view text, const Conversion& conversion, std::string& out) {
  out.clear();
  std::string changed;
  if (has_carriage_return(text, conversion)) text = changed = with_line_feeds(text);
  if (conversion.escapes == Conversion::Escapes::kXml) {
    for (char blank : conversion.escaped) std::ranges::replace(changed, blank, ' ');
  }
  char lead = escape_lead(conversion);
  for (size_t at = text.find(lead); at != std::string_view::npos && at + 1 < text.size(); at = text.find(lead)) {
    out.append(text.data(), at);
    size_t taken = take_escape(text.substr(at), conversion, out);
    if (taken == 0) out += lead;
    text.remove_prefix(at + (taken == 0 ? 1 : taken));
  }
  out += text;
}

}  // namespace shiftwork
