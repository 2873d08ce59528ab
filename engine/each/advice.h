// What to tell someone whose records lie inside a document.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/block/options.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// The paths that give records in a document which starts with `head`, those that cover most of it first.
std::vector<std::string> paths_of_records(const TableSet& tables, std::string_view head);

// As "--each Records", quoted for a shell where it must be.
std::string each_flag(const std::string& path);

// Adds to a reject's message the flag or the format that would have read it, if there is one.
void add_remedy(const TableSet& tables, Reject& reject);

}  // namespace shiftwork
