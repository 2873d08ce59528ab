// Tables that take one step per shift or reduction: every encoding but `folded`. They differ only in the layout of
// their two matrices, ACTION[state][terminal] and GOTO[nonterminal][state].
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engine/packed/matrix.h"
#include "engine/packed/packed_tables.h"

namespace shiftwork {

// How plain tables number things. An ACTION cell is 0 for an error, a state to shift to, or the state count plus a
// rule; rule 0 accepts. Nonterminals count from 0, which is $accept.
struct Numbering {
  // `order` lists the states of `lr`, the start state first. Throws Error unless it has each of them once.
  Numbering(const LrTable& lr, std::vector<StateId> order);

  uint32_t code_of(Action action) const;
  // The bytes of a cell that holds any action, state or symbol.
  unsigned cell_width() const;

  uint32_t states, terminals, nonterminals;
  std::vector<StateId> original, renumbered;
  // What a step does to the stack: a shift at 0, and a reduction at its rule plus 1.
  std::vector<uint32_t> pops, pushes;
};

class PlainTables : public PackedTables {
 public:
  explicit PlainTables(Numbering numbering) : numbering_(std::move(numbering)) {}

  const PlainTables& plain() const final { return *this; }
  const Numbering& numbering() const { return numbering_; }
  virtual uint32_t action(StateId state, SymbolId terminal) const = 0;
  // Means something only where the LR table has a goto.
  virtual StateId go(StateId state, uint32_t nonterminal) const = 0;

  // Throws unless these tables equal `lr`, but for errors put off by one of the state's own reductions.
  void require_equal(const LrTable& lr) const;

 private:
  Numbering numbering_;
};

struct PlainEncoding {
  std::string_view name;
  std::shared_ptr<const PlainTables> (*pack)(const Numbering&, const SparseMatrix& actions, const SparseMatrix& gotos);
  // Checks that no lookup can leave its array.
  std::shared_ptr<const PlainTables> (*load)(const Numbering&, ArchiveReader&);
};

std::span<const PlainEncoding> plain_encodings();
// Null for an unknown name.
const PlainEncoding* plain_encoding_named(std::string_view name);

}  // namespace shiftwork
