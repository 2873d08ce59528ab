// A derivation seen as a tree of labelled parts. Reductions come in post-order, so their sizes are all the tree there
// is to build.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/drive/derivation.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// Something matched: a nonterminal, a token, or the text of some tokens under one conversion.
struct Part {
  enum class Kind : uint8_t { kReduction, kToken, kText };
  Kind kind;
  uint32_t label;
  uint32_t index;  // the reduction or the conversion
  uint32_t first_token, token_count;
};

class PartTree {
 public:
  explicit PartTree(const TableSet& tables);

  // False if damaged tables gave a derivation that is none.
  bool assign(const Derivation& derivation);
  Part root() const;

  // Follows alternatives that have the value of their only symbol. What is no object or array comes back as text.
  Part unwrap(Part part) const;

  // Visits, last first, the labelled parts that belong to `scope`: those not inside another labelled part.
  template <class Visit>
  void labelled_backwards(const Part& scope, Visit visit);

 private:
  // What a reduction covers.
  struct Subtree {
    uint32_t reductions, tokens;
  };
  // A rule's symbols from right to left, without the tokens that give no field, and then the labels of its text.
  struct Step {
    enum class Kind : uint8_t { kToken, kReduction, kText, kEnd };
    Kind kind;
    uint32_t label = kNone;
    uint32_t skipped_tokens = 0;
  };
  struct Walk {
    uint32_t first_step, terminals = 0, nonterminals = 0;
    uint32_t conversion;
    ValueSchema::Form form;
  };
  // A reduction whose steps are being taken. Its next child and token lie just before `child` and `token`.
  struct Frame {
    const Step* step;
    uint32_t reduction, end_token, child, token;
  };

  void add_walk(const std::vector<SymbolId>& rhs, const ValueSchema::RuleValue& rule, SymbolId terminal_count);
  const Walk& walk_of(uint32_t reduction) const { return walks_[derivation_.reductions[reduction]]; }
  Frame enter(uint32_t reduction, uint32_t end_token) const {
    return {steps_.data() + walk_of(reduction).first_step, reduction, end_token, reduction, end_token};
  }
  template <class Visit>
  void token_fields_backwards(uint32_t token, Visit& visit) const;

  const ValueSchema& schema_;
  std::vector<Walk> walks_;  // per rule
  std::vector<Step> steps_;
  Derivation derivation_;
  std::vector<Subtree> subtrees_, starts_;
  std::vector<Frame> frames_;
};

inline Part PartTree::unwrap(Part part) const {
  while (part.kind == Part::Kind::kReduction) {
    const Walk& walk = walk_of(part.index);
    if (walk.form == ValueSchema::Form::kText) {
      return {Part::Kind::kText, kNone, walk.conversion, part.first_token, part.token_count};
    }
    if (walk.form != ValueSchema::Form::kOnlySymbol) return part;
    if (walk.terminals != 0) part.kind = Part::Kind::kToken;
    --part.index;
  }
  if (part.kind == Part::Kind::kToken) {
    const ValueSchema::TokenValue& value = schema_.tokens[derivation_.tokens[part.first_token].symbol].front();
    if (value.label == kNone) return {Part::Kind::kText, kNone, value.conversion, part.first_token, 1};
  }
  return part;
}

template <class Visit>
void PartTree::token_fields_backwards(uint32_t token, Visit& visit) const {
  const std::vector<ValueSchema::TokenValue>& values = schema_.tokens[derivation_.tokens[token].symbol];
  for (auto value = values.rbegin(); value != values.rend(); ++value) {
    if (value->label != kNone) visit(Part{Part::Kind::kText, value->label, value->conversion, token, 1});
  }
}

template <class Visit>
void PartTree::labelled_backwards(const Part& scope, Visit visit) {
  if (scope.kind != Part::Kind::kReduction) return token_fields_backwards(scope.first_token, visit);
  frames_.clear();
  for (Frame at = enter(scope.index, scope.first_token + scope.token_count);;) {
    const Step& step = *at.step++;
    at.token -= step.skipped_tokens;
    if (step.kind == Step::Kind::kReduction) {
      uint32_t child = at.child - 1, end_token = at.token;
      Subtree subtree = subtrees_[child];
      at.child -= subtree.reductions;
      at.token -= subtree.tokens;
      if (step.label != kNone) {
        visit(Part{Part::Kind::kReduction, step.label, child, at.token, subtree.tokens});
        continue;
      }
      if (at.step->kind != Step::Kind::kEnd) frames_.push_back(at);
      at = enter(child, end_token);
    } else if (step.kind == Step::Kind::kToken) {
      --at.token;
      if (step.label == kNone) {
        token_fields_backwards(at.token, visit);
      } else {
        visit(Part{Part::Kind::kToken, step.label, 0, at.token, 1});
      }
    } else if (step.kind == Step::Kind::kText) {
      uint32_t count = subtrees_[at.reduction].tokens;
      visit(Part{Part::Kind::kText, step.label, 0, at.end_token - count, count});
    } else if (frames_.empty()) {
      return;
    } else {
      at = frames_.back();
      frames_.pop_back();
    }
  }
}

}  // namespace shiftwork
