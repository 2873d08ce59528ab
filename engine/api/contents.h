// What the public Tables hold.
#pragma once

#include "engine/input/input.h"
#include "shiftwork/parse.h"

namespace shiftwork {

struct Tables::Contents {
  std::shared_ptr<const TableSet> set;
  // Sets the columns of an input. It may have to compile tables for another delimiter, which the engine cannot.
  void (*read_header)(Input& input, const ParseOptions& options) = nullptr;
};

inline Tables publish_tables(TableSet set) {
  return Tables(std::make_shared<Tables::Contents>(Tables::Contents{std::make_shared<TableSet>(std::move(set))}));
}

}  // namespace shiftwork
