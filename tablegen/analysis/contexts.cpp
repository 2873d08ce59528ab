#include "tablegen/analysis/contexts.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {
namespace {

// A union of concatenations, each a list of factors. No alternative is the empty language; no factor, ε.
using Factors = std::vector<std::string>;
using Alternatives = std::set<Factors>;
// left(A) is the union of left(B) followed by equation[B].
using ContextEquation = std::map<SymbolId, Alternatives>;

constexpr size_t kMaxContextBytes = 4 << 20;

std::string expression_text(const Alternatives& alternatives) {
  std::string text;
  for (const Factors& factors : alternatives) {
    if (!text.empty()) text += " | ";
    if (factors.empty()) text += "ε";
    for (size_t i = 0; i < factors.size(); ++i) text += (i == 0 ? "" : " ") + factors[i];
  }
  return text;
}

Factors as_factors(const Alternatives& alternatives) {
  return alternatives.size() == 1 ? *alternatives.begin() : Factors{"(" + expression_text(alternatives) + ")"};
}

Alternatives followed_by(const Alternatives& head, const Alternatives& tail) {
  const Alternatives empty_string{Factors{}};
  if (head == empty_string) return tail;
  if (tail == empty_string) return head;
  Factors factors = as_factors(head);
  for (std::string& factor : as_factors(tail)) factors.push_back(std::move(factor));
  return {factors};
}

Alternatives starred(Alternatives alternatives) {
  alternatives.erase(Factors{});
  if (alternatives.empty()) return {Factors{}};
  const Factors& first = *alternatives.begin();
  bool single = alternatives.size() == 1 && first.size() == 1 && !first[0].ends_with('*');
  return {Factors{single ? first[0] + "*" : "(" + expression_text(alternatives) + ")*"}};
}

Factors symbol_names(const Grammar& grammar, std::span<const SymbolId> symbols) {
  Factors names;
  for (SymbolId symbol : symbols) {
    if (symbol != kEndToken) names.push_back(grammar.symbols[symbol].name);
  }
  return names;
}

std::vector<ContextEquation> context_equations(const Grammar& grammar) {
  std::vector<ContextEquation> equations(grammar.symbols.size());
  for (const Rule& rule : useful_rules(grammar)) {
    for (size_t i = 0; i < rule.rhs.size(); ++i) {
      if (grammar.is_terminal(rule.rhs[i])) continue;
      equations[rule.rhs[i]][rule.lhs].insert(symbol_names(grammar, std::span(rule.rhs).first(i)));
    }
  }
  return equations;
}

// Gauss-Jordan elimination with Arden's lemma, until only left($accept) = ε is mentioned. Returns false if too large.
bool solve_contexts(std::vector<ContextEquation>& equations) {
  size_t bytes = 0;
  auto extended = [&](const Alternatives& head, const Alternatives& tail) {
    Alternatives joined = followed_by(head, tail);
    bytes += expression_text(joined).size();
    return joined;
  };
  for (SymbolId pivot = static_cast<SymbolId>(equations.size()); pivot-- > 0;) {
    ContextEquation& solved = equations[pivot];
    if (solved.empty()) continue;
    if (auto loop = solved.extract(pivot)) {
      Alternatives repeated = starred(loop.mapped());
      for (auto& term : solved) term.second = extended(term.second, repeated);
    }
    for (ContextEquation& other : equations) {
      auto use = other.extract(pivot);
      if (!use) continue;
      for (const auto& [source, path] : solved) {
        other[source].merge(extended(path, use.mapped()));
        if (bytes > kMaxContextBytes) return false;
      }
    }
  }
  return true;
}

}  // namespace

Contexts find_contexts(const Grammar& grammar) {
  Contexts contexts;
  std::vector<ContextEquation> equations = context_equations(grammar);
  contexts.solved = solve_contexts(equations);
  if (!contexts.solved) equations = context_equations(grammar);

  auto unknown = [&](SymbolId symbol) {
    return Alternatives{symbol == grammar.rules[0].lhs ? Factors{}
                                                       : Factors{"left(" + grammar.symbols[symbol].name + ")"}};
  };
  std::vector<Alternatives> left(equations.size());
  for (SymbolId symbol = 0; symbol < equations.size(); ++symbol) {
    for (const auto& [source, path] : equations[symbol]) left[symbol].merge(followed_by(unknown(source), path));
    contexts.left.push_back(expression_text(left[symbol]));
  }
  for (const Rule& rule : useful_rules(grammar)) {
    Alternatives head = contexts.solved && !left[rule.lhs].empty() ? left[rule.lhs] : unknown(rule.lhs);
    contexts.lr0.push_back(expression_text(followed_by(head, {symbol_names(grammar, rule.rhs)})));
  }
  return contexts;
}

}  // namespace shiftwork
