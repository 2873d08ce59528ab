// Which of a file's first rows names the columns, and whether it does.
#pragma once

#include <span>

#include "formats/csv/rows.h"

namespace shiftwork {

// How many rows stand above the header. `rows` is not empty.
size_t count_title_rows(std::span<const Row> rows, char delimiter);

// Whether the first of `rows` is so like the rest that it may be one of them.
bool resembles_data(std::span<const Row> rows);

}  // namespace shiftwork
