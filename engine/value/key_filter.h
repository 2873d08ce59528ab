// Tells from a key of a record that no selected path can lead through it, so that its value need not be built.
#pragma once

#include <algorithm>
#include <bitset>
#include <span>
#include <string>
#include <string_view>

#include "engine/value/converter.h"

namespace shiftwork {

// Whether a path may hold a name like a_2, which a repeated key gets.
inline bool has_numbered_name(std::string_view path) {
  auto starts_number = [](char first, char second) { return first == '_' && ascii::is_digit(second); };
  return std::ranges::adjacent_find(path, starts_number) != path.end();
}

class KeyFilter {
 public:
  explicit KeyFilter(std::span<const std::string> paths) {
    if (std::ranges::any_of(paths, has_numbered_name)) return;
    paths_ = paths;
    for (const std::string& path : paths) first_bytes_.set(static_cast<uint8_t>(path[0]));
  }

  bool drops_any() const { return !paths_.empty(); }

  bool drops(const Converter& converter, std::string_view matched) const {
    Converter::Peeled key = converter.peel(matched);
    if (converter.conversion().type != Conversion::Type::kText || key.text.empty()) return false;
    if (!first_bytes_[static_cast<uint8_t>(key.text[0])] && key.text[0] != converter.escape_lead()) return true;
    if (key.may_have_escapes && key.text.find(converter.escape_lead()) != std::string_view::npos) return false;
    return std::ranges::none_of(paths_, [&](const std::string& path) { return path.starts_with(key.text); });
  }

 private:
  std::span<const std::string> paths_;
  std::bitset<256> first_bytes_;
};

}  // namespace shiftwork
