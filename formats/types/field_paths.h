// Dotted paths in trees of fields. A name may itself hold dots, so a path can be cut into names in several ways.
#pragma once

#include <string_view>

#include "engine/value/field.h"

namespace shiftwork {

// Puts the type at the end of each way to cut the path, below steps of type kAny where there is nothing yet.
void add_path(Field& tree, std::string_view path, const Field& type);

// As --select finds a value: the shortest name that leads on wins. Null if there is none.
const Field* find_path(const Field& tree, std::string_view path);

// Gives the fields of `typed` the types that `paths` names for them. Returns false if some lie where no column reaches,
// as inside JSON text; those become its children. A column cannot be a `number`, so `for_columns` leaves these out.
bool overlay(Field& typed, const Field& paths, bool for_columns);

}  // namespace shiftwork
