// The grammars under corpora/, compiled when the library is built.
#pragma once

#include <span>
#include <string_view>

#include "engine/store/table_file.h"

namespace shiftwork {

struct BuiltinFormat {
  std::string_view name, description;
  std::string_view source;
  std::string_view tables;  // as save_tables() writes them
};

// Sorted by name.
std::span<const BuiltinFormat> builtin_formats();

inline const BuiltinFormat* find_builtin_format(std::string_view name) {
  for (const BuiltinFormat& format : builtin_formats()) {
    if (format.name == name) return &format;
  }
  return nullptr;
}

}  // namespace shiftwork
