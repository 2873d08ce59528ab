// Where a corpus's reductions go. All counts are exact, and cover the accepted records.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/tokens/sentence_writer.h"

namespace shiftwork {

// Reductions that one folded step does.
struct ChainCount {
  uint64_t count = 0;
  uint64_t steps_saved = 0;  // plain steps, less folded ones
};

struct Profile {
  uint64_t sentences = 0, tokens = 0, folded_steps = 0;
  std::vector<uint64_t> rules;      // reductions by each
  std::vector<uint64_t> own_steps;  // per rule, the folded steps that end with it and shift nothing
  std::vector<uint64_t> states;     // how often each was entered
  std::map<std::vector<RuleId>, ChainCount> chains;
  // Sentences by the most entries that their stack held, counted as --max-depth counts them.
  std::map<uint64_t, uint64_t> depths;
  // Reductions by the nonterminals above them in the tree, their own last. Recursion returns to the earlier place.
  std::map<std::vector<SymbolId>, uint64_t> stacks;

  uint64_t reductions() const;
  uint64_t plain_steps() const { return reductions() + tokens + sentences; }
  uint64_t max_depth() const { return depths.empty() ? 0 : depths.rbegin()->first; }
};

// Counts on the workers' threads.
class Profiler : public SentenceWriter {
 public:
  // After finish().
  virtual const Profile& profile() const = 0;
};

// Profile::stacks needs a walk of every tree, so it is filled only on request.
std::unique_ptr<Profiler> make_profiler(std::shared_ptr<const TableSet> tables, bool with_stacks);

}  // namespace shiftwork
