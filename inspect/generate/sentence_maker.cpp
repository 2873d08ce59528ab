#include "inspect/generate/sentence_maker.h"

#include <algorithm>

namespace shiftwork {
namespace {

constexpr size_t kRecipesPerNonterminal = 1024;
// After so many random choices, a sentence is finished by the shortest way.
constexpr size_t kFreeStepsPerSentence = 1000, kFreeStepsPerItem = 100;

}  // namespace

SentenceMaker::SentenceMaker(const Grammar& grammar, const std::vector<bool>& banned, uint64_t seed)
    : grammar_(grammar),
      odds_(grammar, banned),
      random_(seed),
      uses_(grammar.symbols.size()),
      recipes_(grammar.symbols.size()) {
  for (const Rule& rule : grammar.rules) {
    recipe_of_rule_.push_back(static_cast<uint32_t>(recipe_symbols_.size()));
    recipe_symbols_.insert(recipe_symbols_.end(), rule.rhs.rbegin(), rule.rhs.rend());
  }
  find_uses();
}

void SentenceMaker::find_uses() {
  reached_ = {grammar_.start()};
  uses_[grammar_.start()].emplace_back();
  for (size_t next = 0; next < reached_.size(); ++next) {
    for (RuleId rule : odds_.rules[reached_[next]]) {
      const std::vector<SymbolId>& rhs = grammar_.rules[rule].rhs;
      for (uint32_t position = 0; position < rhs.size(); ++position) {
        if (grammar_.is_terminal(rhs[position])) continue;
        if (uses_[rhs[position]].empty()) reached_.push_back(rhs[position]);
        uses_[rhs[position]].push_back({rule, position});
      }
    }
  }
}

// Drawing from these is several times faster than following the odds down a long chain of unit rules.
void SentenceMaker::add_recipes(SymbolId nonterminal) {
  constexpr int kMaxUnitRules = 64;
  while (recipes_[nonterminal].size() < kRecipesPerNonterminal) {
    RuleId rule = kNone;
    SymbolId symbol = nonterminal;
    for (int i = 0; i < kMaxUnitRules && !grammar_.is_terminal(symbol); ++i) {
      rule = odds_.rules[symbol][random_.weighted(odds_.odds[symbol])];
      if (grammar_.rules[rule].rhs.size() != 1) break;
      symbol = grammar_.rules[rule].rhs[0];
    }
    recipes_[nonterminal].push_back({recipe_of_rule_[rule], static_cast<uint32_t>(grammar_.rules[rule].rhs.size())});
  }
}

void SentenceMaker::expand(SymbolId symbol, size_t free_steps, std::vector<uint16_t>& out) {
  for (pending_.assign(1, symbol); !pending_.empty();) {
    symbol = pending_.back();
    pending_.pop_back();
    if (grammar_.is_terminal(symbol)) {
      out.push_back(static_cast<uint16_t>(symbol));
      continue;
    }
    Recipe recipe{};
    if (free_steps == 0) {
      RuleId rule = odds_.shortest.rule[symbol];
      recipe = {recipe_of_rule_[rule], static_cast<uint32_t>(grammar_.rules[rule].rhs.size())};
    } else {
      --free_steps;
      if (recipes_[symbol].empty()) add_recipes(symbol);
      recipe = recipes_[symbol][random_.below(kRecipesPerNonterminal)];
    }
    for (uint32_t i = 0; i < recipe.size; ++i) pending_.push_back(recipe_symbols_[recipe.first + i]);
  }
}

void SentenceMaker::expand_all(std::span<const SymbolId> symbols, size_t free_steps, std::vector<uint16_t>& out) {
  for (SymbolId symbol : symbols) expand(symbol, free_steps, out);
}

// By the odds alone most sentences of a recursive grammar have a token or two, so short ones are often drawn again.
void SentenceMaker::add_random(std::vector<uint16_t>& out) {
  size_t first = out.size();
  do {
    out.resize(first);
    expand(grammar_.start(), kFreeStepsPerSentence, out);
  } while (out.size() - first < random_.below(static_cast<size_t>(odds_.mean_length) + 1));
  out.push_back(kEndToken);
}

bool SentenceMaker::reaches(RuleId rule) const {
  SymbolId lhs = grammar_.rules[rule].lhs;
  return !uses_[lhs].empty() && std::ranges::binary_search(odds_.rules[lhs], rule);
}

// Extends `form`, which `symbol` derives, to one that the start symbol derives.
void SentenceMaker::surround(SymbolId symbol, unsigned detours, std::vector<SymbolId>& form) {
  for (;; detours -= detours > 0) {
    Use use = detours > 0 ? random_.pick(uses_[symbol]) : uses_[symbol][0];
    if (use.rule == kNone) return;
    const Rule& rule = grammar_.rules[use.rule];
    form.insert(form.begin(), rule.rhs.begin(), rule.rhs.begin() + use.position);
    form.insert(form.end(), rule.rhs.begin() + use.position + 1, rule.rhs.end());
    symbol = rule.lhs;
  }
}

void SentenceMaker::add_using(RuleId rule, unsigned attempt, std::vector<uint16_t>& out) {
  constexpr unsigned kMaxDetours = 8;
  std::vector<SymbolId> form = grammar_.rules[rule].rhs;
  surround(grammar_.rules[rule].lhs, attempt % kMaxDetours, form);
  for (SymbolId symbol : form) expand(symbol, random_.below(attempt + 1), out);
  out.push_back(kEndToken);
}

void SentenceMaker::add_long(size_t repeats, std::vector<uint16_t>& out) {
  std::vector<Use> lists;
  for (SymbolId symbol : reached_) {
    for (Use use : uses_[symbol]) {
      if (use.rule == kNone || grammar_.rules[use.rule].lhs != symbol) continue;
      size_t size = grammar_.rules[use.rule].rhs.size();
      if (size > 1 && (use.position == 0 || use.position == size - 1)) lists.push_back(use);
    }
  }
  if (lists.empty()) return add_random(out);

  Use list = random_.pick(lists);
  const Rule& rule = grammar_.rules[list.rule];
  std::vector<SymbolId> form = {kNone};
  surround(rule.lhs, 0, form);
  for (SymbolId symbol : form) {
    std::span<const SymbolId> rhs = rule.rhs;
    size_t count = symbol == kNone ? repeats : 0;
    for (size_t i = 0; i < count; ++i) expand_all(rhs.first(list.position), kFreeStepsPerItem, out);
    expand(symbol == kNone ? rule.lhs : symbol, kFreeStepsPerItem, out);
    for (size_t i = 0; i < count; ++i) expand_all(rhs.subspan(list.position + 1), kFreeStepsPerItem, out);
  }
  out.push_back(kEndToken);
}

}  // namespace shiftwork
