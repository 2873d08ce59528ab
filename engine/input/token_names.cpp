#include "engine/input/token_names.h"

#include <bit>

namespace shiftwork {
namespace {

bool separates_names(char byte) { return byte == ' ' || byte == '\t'; }

size_t end_of_word(std::string_view line, size_t from) {
  while (from < line.size() && !separates_names(line[from])) ++from;
  return from;
}

}  // namespace

TokenNames::TokenNames(const LrTable& lr) : slots_(std::bit_ceil(size_t{8} * lr.terminal_count)) {
  // Names come last, so that they win over aliases.
  for (const std::vector<std::string>* spellings : {&lr.aliases, &lr.names}) {
    for (SymbolId token = 1; token < lr.terminal_count; ++token) {
      std::string_view name = (*spellings)[token];
      if (!name.empty()) slots_[slot_of(name)] = {name, token};
      longest_ = std::max(longest_, name.size());
    }
  }
}

size_t TokenNames::slot_of(std::string_view name) const {
  uint64_t hash = 0;
  for (char byte : name) hash = hash * 31 + static_cast<uint8_t>(byte);
  size_t mask = slots_.size() - 1, slot = hash * 0x9E3779B97F4A7C15 >> 32 & mask;
  while (slots_[slot].token != kEndToken && slots_[slot].name != name) slot = (slot + 1) & mask;
  return slot;
}

TokenNames::Word TokenNames::take_word(std::string_view& line) const {
  while (!line.empty() && separates_names(line.front())) line.remove_prefix(1);
  Word word{line.substr(0, end_of_word(line, 0)), kEndToken};
  word.token = find(word.text);
  if (word.token == kEndToken && line.find_first_of("'\"/") == 0) {
    for (size_t end = word.text.size(); word.token == kEndToken && end < std::min(line.size(), longest_);) {
      end = end_of_word(line, end + 1);
      if (SymbolId token = find(line.substr(0, end)); token != kEndToken) word = {line.substr(0, end), token};
    }
  }
  line.remove_prefix(word.text.size());
  return word;
}

void append_token_names(const LrTable& lr, std::span<const uint16_t> sentences, std::string& out) {
  bool first = true;
  for (uint16_t token : sentences) {
    if (token == kEndToken) {
      out += '\n';
    } else {
      if (!first) out += ' ';
      out += lr.names[token];
    }
    first = token == kEndToken;
  }
}

}  // namespace shiftwork
