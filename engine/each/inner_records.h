// Tables whose records are the values inside those of other tables: what --each makes of a format.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "engine/each/each_path.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// What enclosed the end of the latest block that knew its start. Other blocks guess that the same encloses them.
// No result depends on it.
class LatestEnclosure {
 public:
  struct Known {
    std::string enclosing;
    uint32_t misses = 0;  // how often a guess was wrong
  };

  Known get() const {
    std::lock_guard lock(mutex_);
    return known_;
  }
  void set(const std::string& enclosing, bool missed) {
    std::lock_guard lock(mutex_);
    known_ = {enclosing, known_.misses + missed};
  }

 private:
  mutable std::mutex mutex_;
  Known known_;
};

struct InnerRecords {
  enum class Method : uint8_t {
    kPath,      // the bracket automaton follows the path through the document
    kElements,  // it finds XML elements by name
    kExpand,    // each outer record is parsed whole, and its nodes are searched
  };

  std::shared_ptr<const TableSet> whole;
  Method method;
  EachPath path;
  bool expands_arrays = true;
  std::vector<uint8_t> repeated;  // kPath: per name, whether it is an array of its matches
  bool lists_values = false;      // kPath: the same for the values of keys
  mutable LatestEnclosure latest;
};

// Whether the file is any number of sentences: `%records sequence`.
inline bool is_sequence(const Framing& framing) {
  return framing.kind == RecordKind::kElements && framing.open == kEndToken;
}

// The modes of a lexer are not handed from block to block.
inline bool has_plain_lexer(const TableSet& tables) { return tables.lexer && tables.lexer->modes.empty(); }

// Whether these are the tokens and labels of the XML grammar.
bool is_markup(const TableSet& tables);
// The terminal of this name, or kNone.
SymbolId terminal_named(const TableSet& tables, std::string_view name);

// `whole` has a bracket table. Throws Error where the path cannot apply.
std::shared_ptr<const TableSet> with_inner_records(const std::shared_ptr<const TableSet>& whole,
                                                   const std::string& path);

}  // namespace shiftwork
