#pragma once

#include <string>
#include <vector>

#include "inspect/report/parser_model.h"
#include "tablegen/lr/lookaheads.h"

namespace shiftwork {

struct ItemWithLookaheads {
  ItemId item;
  // Before precedence. LR(0) has none, and SLR only for complete items.
  std::vector<std::string> lookaheads;
};

class ItemSets {
 public:
  explicit ItemSets(const ParserModel& model);

  // The kernel, then the rest of the closure.
  std::vector<ItemWithLookaheads> of(StateId state) const;

 private:
  const ParserModel& model_;
  BitSets of_goto_, of_kernel_item_;
};

// The automaton in Graphviz's language. States with conflicts are red.
std::string automaton_graph(const ParserModel& model);

}  // namespace shiftwork
