#include "engine/input/xml_prolog.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "engine/input/decoder.h"
#include "engine/input/open_source.h"
#include "engine/input/xml_entities.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// As in <?xml version="1.0" encoding="ISO-8859-1"?>. A name that was read as bytes cannot be that of wider units.
std::optional<std::string> encoding_in_declaration(std::string_view head) {
  if (!head.starts_with("<?xml") || head.find_first_of(" \t\r\n") != 5) return std::nullopt;
  head = head.substr(0, head.find("?>"));
  size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string_view::npos) return std::nullopt;
  std::string name(head.substr(quote + 1, head.find(head[quote], quote + 1) - quote - 1));
  try {
    name = encoding_named(name);
  } catch (const Error&) {
    return std::nullopt;
  }
  return name.starts_with("UTF") || name.starts_with("UCS") ? std::nullopt : std::optional(name);
}

// A reference to < or & in an entity's value is markup where the entity is used. Others mean the same in both places.
std::string replacement_text(std::string_view value) {
  std::string text;
  for (size_t at = 0; at < value.size(); ++at) {
    text += value[at];
    if (!value.substr(at).starts_with("&#")) continue;
    bool is_hex = value.substr(at).starts_with("&#x");
    unsigned code = 0;
    const char* end =
        std::from_chars(value.data() + at + 2 + is_hex, value.data() + value.size(), code, is_hex ? 16 : 10).ptr;
    if ((code != '<' && code != '&') || !value.substr(end - value.data()).starts_with(';')) continue;
    text.back() = static_cast<char>(code);
    at = end - value.data();
  }
  return text;
}

struct Declarations {
  XmlEntities entities;
  std::vector<std::string> unapplied;
  size_t end = 0;  // past the internal subset
};

// It checks nothing, for the grammar reads the same text.
class PrologReader {
 public:
  explicit PrologReader(std::string_view text) : size_(text.size()), rest_(text) {}

  // Nothing if the text ends too soon to tell.
  std::optional<Declarations> read() {
    pass_comments();
    if (take("<!DOCTYPE") && pass_to("[>") == '[') {
      for (pass_comments(); !rest_.empty() && !take("]"); pass_comments()) declaration();
    }
    found_.end = size_ - rest_.size();
    return rest_.size() < kShortestRest ? std::nullopt : std::optional(std::move(found_));
  }

  // As long as the longest keyword.
  static constexpr size_t kShortestRest = 9;

 private:
  static constexpr std::string_view kBlanks = " \t\r\n";

  bool take(std::string_view word) { return rest_.starts_with(word) && (rest_.remove_prefix(word.size()), true); }
  std::string_view take_up_to(size_t end) {
    std::string_view taken = rest_.substr(0, end);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  std::string_view take_through(std::string_view end) {
    std::string_view taken = take_up_to(rest_.find(end));
    take(end);
    return taken;
  }
  void pass_blanks() { take_up_to(rest_.find_first_not_of(kBlanks)); }
  bool at_quote() const { return rest_.starts_with('"') || rest_.starts_with('\''); }
  std::string_view quoted() { return take_through(take_up_to(1)); }
  std::string word() {
    pass_blanks();
    return std::string(take_up_to(rest_.find_first_of(" \t\r\n>\"'")));
  }

  void pass_comments() {
    for (pass_blanks(); rest_.starts_with("<!--") || rest_.starts_with("<?"); pass_blanks()) {
      take_through(take("<!--") ? "-->" : "?>");
    }
  }

  // Passes the first of `stops` outside quotes, and returns it.
  char pass_to(std::string_view stops) {
    while (!rest_.empty()) {
      if (at_quote()) {
        quoted();
      } else if (char byte = take_up_to(1)[0]; stops.find(byte) != std::string_view::npos) {
        return byte;
      }
    }
    return 0;
  }

  void declaration() {
    if (take("%")) return found_.unapplied.push_back(fmt::format("the parameter entity %{};", take_through(";")));
    if (take("<!ENTITY")) {
      entity();
    } else if (take("<!ATTLIST")) {
      std::string element = word();
      if (rest_.find_first_of("\"'") < rest_.find('>'))
        found_.unapplied.push_back("default attributes of <" + element + ">");
    }
    pass_to(">");
  }

  void entity() {
    std::string name = word();
    pass_blanks();
    if (name == "%" || name == "lt" || name == "gt" || name == "amp" || name == "quot" || name == "apos") return;
    if (at_quote()) {
      found_.entities.try_emplace(name, replacement_text(quoted()));
    } else {
      found_.unapplied.push_back("the external entity &" + name + ";");
    }
  }

  size_t size_;
  std::string_view rest_;
  Declarations found_;
};

Declarations read_declarations(const Input& input) {
  constexpr size_t kLongestProlog = 16 << 20;
  for (size_t size = 4 << 10; size <= kLongestProlog; size *= 4) {
    std::string head = read_bytes(*input.source, input.first_offset, size);
    bool is_all = head.size() < size;
    if (is_all) head.append(PrologReader::kShortestRest, '.');
    if (std::optional<Declarations> found = PrologReader(head).read()) return *found;
    if (is_all) return {};
  }
  return {.unapplied = {"declarations, which are longer than 16 MiB"}};
}

}  // namespace

bool reads_xml(const TableSet& tables) {
  return std::ranges::any_of(tables.values.conversions, [](const Conversion& conversion) {
    return conversion.escapes == Conversion::Escapes::kXml;
  });
}

void apply_xml_prolog(Input& input, const std::function<void(const std::string&)>& warn) {
  if (std::exchange(input.prolog_is_applied, true)) return;
  if (!input.encoding_is_known) {
    if (std::optional<std::string> encoding = encoding_in_declaration(read_bytes(*input.source, 0, kPeekSize))) {
      input.source = transcoded_source(input.source, 0, *encoding);
    }
  }
  Declarations found = read_declarations(input);
  if (input.tables->framing.kind == RecordKind::kLine && !found.entities.empty()) {
    found.unapplied.emplace_back("entities, for each line is a document of its own");
    found.entities.clear();
  }
  for (const std::string& name : remove_unbounded(found.entities)) {
    found.unapplied.push_back("the entity &" + name + ";, which contains itself or is too large");
  }
  if (!found.entities.empty()) {
    input.source = expanded_source(input.source, input.first_offset + found.end, std::move(found.entities));
  }
  if (found.unapplied.empty()) return;
  size_t others = found.unapplied.size() - 1;
  warn(fmt::format("{}: declared in the DOCTYPE and not applied: {}{}", input.name, found.unapplied[0],
                   others == 0 ? "" : fmt::format(", and {} more", others)));
}

}  // namespace shiftwork
