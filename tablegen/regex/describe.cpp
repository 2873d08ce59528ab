#include "tablegen/regex/describe.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

namespace shiftwork {
namespace {

std::string spell_byte(uint8_t byte, std::string_view special) {
  constexpr std::string_view kControls = "\n\r\t", kLetters = "nrt";
  auto character = static_cast<char>(byte);
  if (size_t index = kControls.find(character); index != std::string_view::npos) return {'\\', kLetters[index]};
  if (byte < ' ' || byte > '~') return fmt::format("\\x{:02X}", byte);
  return special.find(character) == std::string_view::npos ? std::string{character} : std::string{'\\', character};
}

// The bytes of each class that leads somewhere, in byte order.
std::vector<std::pair<uint8_t, ByteSet>> live_columns(const Dfa& dfa) {
  std::vector<ByteSet> members = class_members(dfa);
  std::vector<std::pair<uint8_t, ByteSet>> columns;
  for (int byte = 0; byte < 256; ++byte) {
    ByteSet bytes = std::exchange(members[dfa.class_of[byte]], {});
    bool is_live = false;
    for (uint32_t state = 1; bytes.any() && state < dfa.state_count(); ++state) is_live |= dfa.step(state, byte) != 0;
    if (is_live) columns.emplace_back(byte, bytes);
  }
  return columns;
}

bool reaches_dead_state(const Dfa& dfa, const ByteSet& alphabet) {
  for (uint32_t state = 1; state < dfa.state_count(); ++state) {
    for (int byte = 0; byte < 256; ++byte) {
      if (alphabet[byte] && dfa.step(state, byte) == 0) return true;
    }
  }
  return dfa.start == 0;
}

}  // namespace

std::string spell_ranges(const ByteSet& bytes, const std::function<std::string(uint8_t)>& spell) {
  std::string text;
  for (int first = 0; first < 256; ++first) {
    if (!bytes[first]) continue;
    int last = first;
    while (last < 255 && bytes[last + 1]) ++last;
    text += spell(first);
    if (last - first < 2) continue;
    text += "-" + spell(last);
    first = last;
  }
  return text;
}

std::string spell_bytes(const ByteSet& bytes) {
  bool negated = bytes.count() > 128 && !bytes.all();
  ByteSet listed = negated ? ~bytes : bytes;
  bool is_single = bytes.count() == 1 && !bytes[' '];
  std::string_view special = is_single ? "\\" : "\\]^-";
  std::string text = spell_ranges(listed, [&](uint8_t byte) { return spell_byte(byte, special); });
  return is_single ? text : fmt::format("[{}{}]", negated ? "^" : "", text);
}

std::string spell_text(std::string_view text) {
  std::string spelled = "\"";
  while (!text.empty()) {
    Character character = take_character(text);
    if (!character.raw && character.value >= 0xA0) {
      append_character(spelled, character);
    } else if (!character.raw && character.value >= 0x80) {
      spelled += fmt::format("\\u{{{:X}}}", character.value);
    } else {
      spelled += spell_byte(character.value, "\\\"");
    }
  }
  return spelled + "\"";
}

std::string dfa_table(const Dfa& dfa, const ByteSet& alphabet) {
  uint32_t live = dfa.state_count() - 1;
  std::string text = fmt::format("{} state{}, ", live, live == 1 ? "" : "s");
  text += reaches_dead_state(dfa, alphabet) ? fmt::format("{} with the dead state\n", live + 1) : "and no dead state\n";
  if (live == 0) return text + "It matches nothing.\n";

  size_t digits = std::to_string(live).size();
  std::vector<std::string> rows{std::string(digits + 3, ' ')};
  for (uint32_t state = 1; state <= live; ++state) {
    rows.push_back(fmt::format("{}{} {:>{}}", state == dfa.start ? '>' : ' ', dfa.accepting[state] != 0 ? '*' : ' ',
                               state, digits));
  }
  for (const auto& [byte, bytes] : live_columns(dfa)) {
    std::string heading = spell_bytes(bytes);
    for (uint32_t state = 0; state <= live; ++state) {
      std::string cell = dfa.step(state, byte) == 0 ? "-" : std::to_string(dfa.step(state, byte));
      rows[state] += fmt::format("  {:>{}}", state == 0 ? heading : cell, std::max(digits, heading.size()));
    }
  }
  for (const std::string& row : rows) text += row + "\n";
  return text + "> start, * accepting, - dead\n";
}

std::string dfa_graphviz(const Dfa& dfa) {
  std::string dot = "digraph dfa {\n  rankdir=LR;\n  node [shape=circle];\n  start [shape=point];\n";
  if (dfa.start != 0) dot += fmt::format("  start -> {};\n", dfa.start);
  std::vector<std::pair<uint8_t, ByteSet>> columns = live_columns(dfa);
  for (uint32_t state = 1; state < dfa.state_count(); ++state) {
    if (dfa.accepting[state] != 0) dot += fmt::format("  {} [shape=doublecircle];\n", state);
    std::map<uint32_t, ByteSet> edges;
    for (const auto& [byte, bytes] : columns) edges[dfa.step(state, byte)] |= bytes;
    edges.erase(0);
    for (const auto& [target, bytes] : edges) {
      dot += fmt::format("  {} -> {} [label={}];\n", state, target, spell_text(spell_bytes(bytes)));
    }
  }
  return dot + "}\n";
}

}  // namespace shiftwork
