#include "engine/drive/wording.h"

#include <fmt/format.h>

#include <algorithm>

namespace shiftwork {
namespace {

// The bytes that lead from `state` to another live one.
std::string exits_of(const LexerTable& table, uint32_t state) {
  std::string exits;
  for (unsigned byte = 0; byte < 256; ++byte) {
    uint32_t target = table.step(state, byte);
    if (target != LexerTable::kDead && target != state) exits += static_cast<char>(byte);
  }
  return exits;
}

std::string as_literal(std::string_view text) {
  constexpr std::string_view kControls = "\n\r\t", kLetters = "nrt";
  char quote = text.size() == 1 || text.find('"') != std::string_view::npos ? '\'' : '"';
  std::string spelled(1, quote);
  for (char byte : text) {
    size_t control = kControls.find(byte);
    if (control != std::string_view::npos) {
      spelled.append({'\\', kLetters[control]});
    } else {
      spelled += static_cast<uint8_t>(byte) < ' ' ? fmt::format("\\x{:02X}", byte) : std::string(1, byte);
    }
  }
  return spelled + quote;
}

}  // namespace

std::string quote_start(std::string_view text) {
  constexpr size_t kLongestWord = 24;
  auto first = static_cast<uint8_t>(text[0]);
  if (first < ' ' || first == 0x7F) {
    return std::string("byte 0x") + "0123456789ABCDEF"[first >> 4] + "0123456789ABCDEF"[first & 15];
  }
  size_t length = 1;
  auto continues = [&](uint8_t byte) {
    return ((byte & 0xC0) == 0x80 && length < kLongestWord + 3) ||
           (is_word_byte(first) && is_word_byte(byte) && length < kLongestWord);
  };
  while (length < text.size() && continues(text[length])) ++length;
  return "'" + std::string(text.substr(0, length)) + "'";
}

std::string expectation(const std::vector<std::string>& names) {
  constexpr size_t kMostListed = 8;
  size_t listed = names.size() > kMostListed + 1 ? kMostListed : names.size();
  std::string text;
  for (size_t i = 0; i < listed; ++i) {
    text += i == 0 ? "; expected " : i + 1 == names.size() ? " or " : ", ";
    text += names[i] == "$end" ? "the end of the record" : names[i];
  }
  return listed < names.size() ? fmt::format("{} or one of {} more", text, names.size() - listed) : text;
}

std::vector<std::string> fixed_continuations(const LexerTable& table, uint32_t state) {
  constexpr size_t kMostWays = 3, kLongest = 40;
  std::string firsts = exits_of(table, state);
  std::vector<std::string> texts;
  if (firsts.size() > kMostWays) return texts;
  for (char first : firsts) {
    std::string text(1, first);
    for (uint32_t at = table.step(state, first); table.accepts[2 * size_t{at}] == kNone && text.size() < kLongest;) {
      std::string exits = exits_of(table, at);
      if (exits.size() != 1) break;
      text += exits;
      at = table.step(at, exits[0]);
    }
    // Half a character cannot be shown.
    if (static_cast<uint8_t>(text.front()) >= 0x80 || static_cast<uint8_t>(text.back()) >= 0x80) return {};
    texts.push_back(as_literal(text));
  }
  return texts;
}

}  // namespace shiftwork
