// A helper's reduction makes the parser decide earlier than the rules written out by hand would. Each round finds the
// helpers that take part in a conflict, and puts their decision off:
//
//   a (x | y) b   becomes   a x b | a y b
//   a x* b                  a b | a x+ b
//   a x+ b                  a x rest, with `rest: b | x rest`, for lists that differ only in their labels
//
// A new rule remembers the written one that it came from, which keeps every value as it was.
#include "tablegen/compile/write_out.h"

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "tablegen/lr/build.h"
#include "tablegen/lr/construction.h"

namespace shiftwork {
namespace {

SettledTable settled_by_ielr(const Grammar& grammar, uint32_t max_states) {
  return settle_table(grammar, build_machine(Items(grammar), Method::kIelr, max_states));
}

uint32_t unexpected_conflicts(const Grammar& grammar, const SettledTable& table) {
  return table.shift_reduce - std::min(table.shift_reduce, grammar.expected_shift_reduce.value_or(0)) +
         table.reduce_reduce - std::min(table.reduce_reduce, grammar.expected_reduce_reduce.value_or(0));
}

// Attribute rules name a rule's symbols by their places. Returns them for a rule in which the symbol at `place` has
// become `width` symbols, or nothing if they use it in a way that cannot be said then.
std::optional<std::string> with_places_moved(std::string_view rules, size_t place, size_t width, bool keeps_rest) {
  std::string moved;
  for (size_t length = 1; !rules.empty(); rules.remove_prefix(length)) {
    length = 1;
    if (rules[0] == '"' || rules[0] == '\'') {
      while (length < rules.size() && rules[length] != rules[0]) length += rules[length] == '\\' ? 2 : 1;
      length = std::min(length + 1, rules.size());
    } else if (rules.starts_with("//") || rules.starts_with("/*")) {
      length = std::min(rules.find(rules[1] == '/' ? "\n" : "*/", 2), rules.size());
    }
    size_t number = 0;
    if (rules[0] == '$')
      length = std::from_chars(rules.data() + 1, rules.data() + rules.size(), number).ptr - rules.data();
    if (number <= place) {
      moved += rules.substr(0, length);
      continue;
    }
    bool is_own = number == place + 1, reads_text = rules.substr(length).starts_with(".text");
    if (!keeps_rest ||
        (is_own && (width > 1 || (!reads_text && (width == 0 || rules.substr(length).starts_with('.'))))))
      return std::nullopt;
    if (is_own && width == 0) length += std::string_view(".text").size();
    moved += is_own && width == 0 ? "\"\"" : "$" + std::to_string(number + width - 1);
  }
  return moved;
}

class HelperWriter {
 public:
  explicit HelperWriter(const Grammar& written) : grammar_(written), most_rules_(written.rules.size() + kMostNewRules) {
    grammar_.as_written = std::make_shared<const Grammar>(written);
    for (RuleId id = 0; id < grammar_.rules.size(); ++id) {
      grammar_.rules[id].origins = {id};
      grammar_.rules[id].labels.resize(grammar_.rules[id].rhs.size());
    }
    std::erase_if(grammar_.rules, [](const Rule& rule) { return rule.useless; });
  }

  // `conflicts` are those of result(). False if nothing is left to try.
  bool put_off(const std::vector<Conflict>& conflicts, const Grammar& judged) {
    std::set<SymbolId> suspects;
    for (const Conflict& conflict : conflicts) {
      for (RuleId id : conflict.rules) add_suspects(judged.rules[id], conflict.shifts, suspects);
    }
    // Lists turn right-recursive only when nothing else helps, since their stack then grows.
    bool changed = false;
    for (bool lists : {false, true}) {
      if (changed) break;
      for (SymbolId helper : suspects) changed |= rewrite_uses(helper, lists);
    }
    return changed && grammar_.rules.size() <= most_rules_;
  }

  // Without the helpers that nothing uses any more.
  Grammar result() {
    std::vector<bool> used(grammar_.symbols.size());
    std::fill_n(used.begin(), grammar_.terminal_count + 1, true);
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Rule& rule : grammar_.rules) {
        for (SymbolId symbol : rule.rhs) {
          if (used[rule.lhs] && !used[symbol]) used[symbol] = changed = true;
        }
      }
    }
    std::erase_if(grammar_.rules, [&](const Rule& rule) { return !used[rule.lhs]; });
    Grammar result = grammar_;
    std::vector<SymbolId> number(used.size());
    result.symbols.clear();
    own_symbol_.clear();
    for (SymbolId symbol = 0; symbol < used.size(); ++symbol) {
      if (!used[symbol]) continue;
      number[symbol] = static_cast<uint32_t>(own_symbol_.size());
      own_symbol_.push_back(symbol);
      result.symbols.push_back(grammar_.symbols[symbol]);
    }
    for (Rule& rule : result.rules) {
      rule.lhs = number[rule.lhs];
      for (SymbolId& symbol : rule.rhs) symbol = number[symbol];
      if (std::ranges::all_of(rule.labels, &std::string::empty)) rule.labels.clear();
    }
    return result;
  }

 private:
  static constexpr size_t kMostNewRules = 4000;

  Helper kind_of(SymbolId symbol) const { return grammar_.symbols[symbol].helper; }

  // Besides the rule's own helper, those after its last token, which hide the operator that lends it a precedence.
  void add_suspects(const Rule& rule, bool against_shift, std::set<SymbolId>& suspects) const {
    auto add = [&](SymbolId judged) {
      SymbolId symbol = own_symbol_[judged];
      if (kind_of(symbol) != Helper::kNone && !rests_.contains(symbol)) suspects.insert(symbol);
    };
    add(rule.lhs);
    for (size_t i = rule.rhs.size(); against_shift && i-- > 0 && !grammar_.is_terminal(rule.rhs[i]);) {
      if (kind_of(own_symbol_[rule.rhs[i]]) != Helper::kRepeat) add(rule.rhs[i]);
    }
  }

  static bool recurs(const Rule& rule) { return !rule.rhs.empty() && rule.rhs[0] == rule.lhs; }

  static Rule slice(Rule rule, size_t from) {
    rule.rhs.erase(rule.rhs.begin(), rule.rhs.begin() + from);
    rule.labels.erase(rule.labels.begin(), rule.labels.begin() + from);
    return rule;
  }

  static void append(Rule& rule, SymbolId symbol, const std::string& label = {}) {
    rule.rhs.push_back(symbol);
    rule.labels.push_back(label);
  }

  // `host` with the symbols of `inner` in place of the one at `place`, whose label they take.
  Rule spliced(const Rule& host, size_t place, const Rule& inner) const {
    Rule rule = host;
    rule.rhs.resize(place);
    rule.labels.resize(place);
    for (size_t i = 0; i < inner.rhs.size(); ++i) append(rule, inner.rhs[i], host.labels[place] + inner.labels[i]);
    for (size_t i = place + 1; i < host.rhs.size(); ++i) append(rule, host.rhs[i], host.labels[i]);
    if (rule.attribute_rules) {
      std::string& text = rule.attribute_rules->text;
      text = with_places_moved(text, place, inner.rhs.size(), true).value_or(text);
    }
    if (host.rhs.size() == 1) rule.origins.insert(rule.origins.end(), inner.origins.begin(), inner.origins.end());
    if (!rule.has_own_precedence && inner.has_own_precedence) {
      rule.has_own_precedence = true;
      rule.precedence_token = inner.precedence_token;
    }
    return with_precedence(std::move(rule));
  }

  Rule with_precedence(Rule rule) const {
    if (rule.has_own_precedence) return rule;
    rule.precedence_token = kNone;
    for (SymbolId symbol : rule.rhs) {
      if (grammar_.is_terminal(symbol)) rule.precedence_token = symbol;
    }
    return rule;
  }

  SymbolId add_helper(SymbolId like, std::string name) {
    Symbol symbol = grammar_.symbols[like];
    symbol.name = std::move(name);
    grammar_.symbols.push_back(std::move(symbol));
    return static_cast<uint32_t>(grammar_.symbols.size() - 1);
  }

  // For `x*`, the alternatives `%empty | x+`.
  std::vector<Rule> empty_or_more(SymbolId star, const std::vector<Rule>& rules, std::vector<Rule>& added) {
    std::string name = grammar_.symbols[star].name;
    name = name.ends_with('*') ? name.substr(0, name.size() - 1) + '+' : name + '+';
    auto known =
        std::ranges::find_if(grammar_.rules, [&](const Rule& rule) { return grammar_.symbols[rule.lhs].name == name; });
    SymbolId plus = known != grammar_.rules.end() ? known->lhs : add_helper(star, name);
    for (Rule rule : rules) {
      if (!recurs(rule) || known != grammar_.rules.end()) continue;
      rule.lhs = rule.rhs[0] = plus;
      added.push_back(slice(rule, 1));
      added.push_back(rule);
    }
    Rule more{.origins = rules.back().origins};
    append(more, plus);
    return {rules.front(), more};
  }

  // Moves what follows the list at `place` to the end of a right recursion.
  void write_as_tail(const Rule& host, size_t place, const std::vector<Rule>& rules, std::vector<Rule>& out,
                     std::vector<Rule>& added) {
    SymbolId list = host.rhs[place],
             rest = add_helper(list, grammar_.symbols[list].name + "@rest" + std::to_string(rests_.size() + 1));
    rests_.insert(rest);
    Rule last{.lhs = rest,
              .where = host.where,
              .precedence_token = host.precedence_token,
              .has_own_precedence = host.has_own_precedence,
              .origins = rules.back().origins};
    for (size_t i = place + 1; i < host.rhs.size(); ++i) append(last, host.rhs[i], host.labels[i]);
    added.push_back(with_precedence(last));
    for (const Rule& rule : rules) {
      Rule step = slice(rule, recurs(rule) ? 1 : 0);
      step.lhs = rest;
      step.origins = last.origins;
      append(step, rest);
      if (recurs(rule)) {
        added.push_back(step);
        continue;
      }
      Rule head = host;
      head.rhs.resize(place + 1);
      head.labels.resize(place + 1);
      out.push_back(spliced(head, place, step));
    }
  }

  // Whether a label on the group is as good as one on each alternative.
  bool passes_label_on(const Rule& rule) const {
    return kind_of(rule.lhs) == Helper::kGroup && rule.rhs.size() == 1 && rule.labels[0].empty() && !rule.conversion &&
           kind_of(rule.rhs[0]) != Helper::kRepeat && kind_of(rule.rhs[0]) != Helper::kOptional;
  }

  bool rewrite_uses(SymbolId helper, bool lists) {
    std::vector<Rule> rules, added, kept;
    std::ranges::copy_if(grammar_.rules, std::back_inserter(rules),
                         [&](const Rule& rule) { return rule.lhs == helper; });
    if (rules.empty() || std::ranges::any_of(rules, [](const Rule& rule) { return !rule.text_labels.empty(); }))
      return false;
    bool is_list = std::ranges::any_of(rules, recurs), is_star = is_list && rules.front().rhs.empty();
    if (lists != (is_list && !is_star)) return false;
    bool takes_labels = std::ranges::all_of(rules, [&](const Rule& rule) { return passes_label_on(rule); });
    if (is_star) rules = empty_or_more(helper, rules, added);

    bool changed = false;
    std::vector<Rule> pending(grammar_.rules.rbegin(), grammar_.rules.rend());
    while (!pending.empty()) {
      Rule host = std::move(pending.back());
      pending.pop_back();
      size_t place = 0;
      while (place < host.rhs.size() && (host.rhs[place] != helper || !(takes_labels || host.labels[place].empty())))
        ++place;
      auto breaks_attribute_rules = [&](const Rule& inner) {
        return host.attribute_rules && !with_places_moved(host.attribute_rules->text, place, inner.rhs.size(), !lists);
      };
      if (place == host.rhs.size() || host.lhs == helper || std::ranges::any_of(rules, breaks_attribute_rules) ||
          kept.size() > most_rules_) {
        kept.push_back(std::move(host));
        continue;
      }
      changed = true;
      if (lists) write_as_tail(host, place, rules, kept, added);
      for (size_t i = rules.size(); !lists && i-- > 0;) pending.push_back(spliced(host, place, rules[i]));
    }
    if (!changed) return false;
    grammar_.rules = std::move(kept);
    grammar_.rules.insert(grammar_.rules.end(), added.begin(), added.end());
    return true;
  }

  Grammar grammar_;  // every rule has as many labels as symbols
  size_t most_rules_;
  std::set<SymbolId> rests_;
  std::vector<SymbolId> own_symbol_;  // per symbol of the last result()
};

}  // namespace

std::optional<Grammar> write_out_helpers(const Grammar& grammar, uint32_t max_states) {
  constexpr int kMostRounds = 24;
  auto is_helper = [](const Symbol& symbol) { return symbol.helper != Helper::kNone; };
  if (grammar.is_bison || grammar.as_written || std::ranges::none_of(grammar.symbols, is_helper)) return std::nullopt;
  std::optional<Grammar> best;
  try {
    uint32_t fewest = unexpected_conflicts(grammar, settled_by_ielr(grammar, max_states));
    if (fewest == 0) return best;
    HelperWriter writer(grammar);
    for (int round = 0; round < kMostRounds && fewest != 0; ++round) {
      Grammar current = writer.result();
      SettledTable table = settled_by_ielr(current, max_states);
      if (uint32_t count = unexpected_conflicts(current, table); count < fewest) {
        fewest = count;
        best = current;
      }
      if (fewest != 0 && !writer.put_off(table.conflicts, current)) break;
    }
  } catch (const Error&) {
    return best;  // too many states, which building the table reports if it still holds
  }
  return best;
}

}  // namespace shiftwork
