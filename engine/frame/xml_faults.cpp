#include "engine/frame/xml_faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

bool starts_xml_name(char byte) { return ascii::is_letter(byte) || byte == '_' || byte == ':' || (byte & 0x80) != 0; }

// The name that `text` starts with, if any.
std::string_view xml_name(std::string_view text) {
  if (text.empty() || !starts_xml_name(text[0])) return {};
  return {text.begin(), std::ranges::find_if_not(text, [](char byte) {
            return starts_xml_name(byte) || byte == '-' || byte == '.' || (byte >= '0' && byte <= '9');
          })};
}

bool is_xml_character(uint32_t code) {
  return code == '\t' || code == '\n' || code == '\r' || (code >= ' ' && code < 0xD800) ||
         (code >= 0xE000 && code < 0xFFFE) || (code >= 0x10000 && code <= 0x10FFFF);
}

// What is wrong with the character or the reference that `text` starts with, if anything.
std::string xml_character_fault(std::string_view text) {
  auto byte = static_cast<uint8_t>(text[0]);
  if (!is_xml_character(byte)) return fmt::format("XML does not allow the control character 0x{:02X}", byte);
  if (byte == '<') return "a < that starts no tag must be written &lt;";
  if (byte != '&') return {};
  if (size_t name = xml_name(text.substr(1)).size(); name > 0 && text.substr(1 + name).starts_with(';')) return {};
  if (text.starts_with("&#")) {
    bool is_hex = text.starts_with("&#x");
    uint32_t code = 0;
    auto [end, error] = std::from_chars(text.data() + 2 + is_hex, text.data() + text.size(), code, is_hex ? 16 : 10);
    size_t size = end - text.data();
    if (error != std::errc::invalid_argument && text.substr(size).starts_with(';')) {
      return is_xml_character(code)
                 ? ""
                 : fmt::format("{}; is no character that XML allows", text.substr(0, std::min<size_t>(size, 20)));
    }
  }
  return "an & that starts no entity must be written &amp;";
}

// The tags among the tokens that were read before the fault.
struct TagStack {
  std::vector<std::string_view> open;
  bool in_tag = false, has_root = false;
  std::optional<Fault> mismatch;

  void read(std::string_view token, size_t at) {
    if (in_tag) {
      if (token == "/" && !open.empty()) open.pop_back();
      in_tag = token != ">";
    } else if (token.starts_with("</") && !open.empty()) {
      std::string_view name = xml_name(token.substr(2));
      if (name != open.back() && !mismatch)
        mismatch = {at, fmt::format("mismatched tag: </{}> does not close <{}>", name, open.back())};
      open.pop_back();
      in_tag = true;
    } else if (token.starts_with('<') && !xml_name(token.substr(1)).empty()) {
      open.push_back(xml_name(token.substr(1)));
      in_tag = has_root = true;
    }
  }
};

std::optional<Fault> fault_in_value(std::string_view text, size_t at) {
  if (text[at] != '"' && text[at] != '\'') return std::nullopt;
  for (size_t inner = at + 1; inner < text.size() && text[inner] != text[at]; ++inner) {
    if (text[inner] == '<')
      return Fault{inner, "a < in an attribute's value must be written &lt;; or is a quote missing?"};
    if (std::string fault = xml_character_fault(text.substr(inner)); !fault.empty()) return Fault{inner, fault};
  }
  return std::nullopt;
}

std::string fault_between_tags(std::string_view text, size_t at, const TagStack& tags) {
  std::string_view rest = text.substr(at);
  if (rest.empty()) return tags.open.empty() ? "" : fmt::format("the text ends before </{}>", tags.open.back());
  std::string_view name = rest[0] == '<' ? xml_name(rest.substr(1)) : "";
  if (tags.open.empty()) {
    if (rest.starts_with("</")) return fmt::format("</{}> closes no element", xml_name(rest.substr(2)));
    if (name.empty()) return rest[0] == '<' ? "" : "text outside the root element";
    return fmt::format("<{0}> is a second root element; --each {0} reads each as a record", name);
  }
  if (rest[0] == '>' && text.substr(0, at).ends_with("]]")) return "]]> outside a CDATA section must be written ]]&gt;";
  bool is_markup = !name.empty() || rest.starts_with("</") || rest.starts_with("<!") || rest.starts_with("<?");
  return is_markup ? "" : xml_character_fault(rest);
}

}  // namespace

Fault explain_xml_fault(const ReferenceDriver& driver, std::string_view text) {
  Fault fault = driver.fault();
  // A limit was passed.
  if (fault.expected.empty()) return fault;
  TagStack tags;
  std::span<const uint32_t> positions = driver.positions();
  size_t at = 0;
  for (const Token& token : driver.derivation().tokens) {
    at = positions[token.end];
    tags.read(text.substr(positions[token.begin], at - positions[token.begin]), positions[token.begin]);
  }
  if (tags.mismatch) return *tags.mismatch;
  if (tags.in_tag) return at < text.size() ? fault_in_value(text, at).value_or(fault) : fault;
  std::string message = fault_between_tags(text, at, tags);
  return message.empty() ? fault : Fault{at, message};
}

}  // namespace shiftwork
