// Types as people write them: in --types, and in the file of `shiftwork schema`. All of it throws Error.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/value/field.h"

namespace shiftwork {

struct TypeList {
  bool infers = false;
  std::optional<Field> from_file;  // a struct
  std::vector<Field> named;        // each under its whole path

  bool types_all() const { return infers || from_file; }
};

// Of JobOptions::types.
TypeList read_type_list(const std::vector<std::string>& items);

// A line per field, indented under its struct or list.
std::string schema_text(const Field& record);
Field read_schema_text(std::string_view text, const std::string& file);

}  // namespace shiftwork
