// The .lrt file.
#pragma once

#include <string>
#include <string_view>

#include "engine/tables/table_set.h"

namespace shiftwork {

bool is_table_file(std::string_view head);
std::string save_tables(const TableSet& tables);
// Puts the header, which takes kTableHeaderSize bytes and holds the checksum, before the tables themselves.
std::string seal_tables(std::string_view body);
constexpr size_t kTableHeaderSize = 28;
// Checks the checksum and every index. Throws Error with `name` in its message.
TableSet load_tables(std::string_view bytes, const std::string& name);

}  // namespace shiftwork
