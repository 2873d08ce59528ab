#include "inspect/lab/advice.h"

#include <fmt/format.h>

#include "engine/packed/folded_tables.h"
#include "inspect/lab/layout.h"
#include "inspect/lab/profile_report.h"

namespace shiftwork {
namespace {

// A recursion is worth a word if so many of its levels lead to another, and the stack gets so deep.
constexpr double kLeastRecurrence = 0.25;
constexpr uint64_t kLeastDepth = 8;

class Adviser {
 public:
  Adviser(const LrTable& lr, std::string_view encoding, const Profile& profile)
      : lr_(lr), encoding_(encoding), profile_(profile), rules_of_(lr.symbol_count()), uses_(lr.symbol_count()) {
    for (RuleId rule = 1; rule < lr.rules.size(); ++rule) {
      rules_of_[lr.rules[rule].lhs].push_back(rule);
      uses_[lr.rules[rule].lhs] += profile.rules[rule];
    }
  }

  std::vector<Advice> run() {
    if (profile_.max_depth() >= kLeastDepth) find_right_recursions();
    find_cascades();
    std::ranges::stable_sort(advice_, {}, &Advice::rule);
    return advice_;
  }

 private:
  // The steps that a change can spare, of plain tables and of folded ones.
  struct Spared {
    uint64_t plain = 0, folded = 0;
  };

  void add(std::string kind, RuleId rule, const std::string& message, Spared spared) {
    const bool folds = encoding_ == kFoldedEncoding;
    const uint64_t steps = folds ? profile_.folded_steps : profile_.plain_steps();
    const uint64_t gain = folds ? spared.folded : spared.plain;
    std::string amount =
        gain == 0 ? "no speed" : fmt::format("up to {} of the parser's steps", percent_of(gain, steps));
    if (folds && gain == 0 && spared.plain != 0) amount += ", since folding removes those reductions already";
    advice_.push_back({std::move(kind), rule,
                       fmt::format("{} Expected gain under `{}`: {}.", message, encoding_, amount),
                       ratio_of(gain, steps)});
  }

  double share(RuleId rule) const { return ratio_of(profile_.rules[rule], uses_[lr_.rules[rule].lhs]); }

  // Per symbol, the odds of the likeliest way from `rule` to it through the last symbols of rules.
  std::vector<double> odds_at_right_end(RuleId rule) const {
    std::vector<double> odds(lr_.symbol_count());
    for (std::vector<std::pair<RuleId, double>> pending{{rule, share(rule)}}; !pending.empty();) {
      auto [next, chance] = pending.back();
      pending.pop_back();
      const std::vector<SymbolId>& rhs = lr_.rules[next].rhs;
      if (rhs.empty() || chance < kLeastRecurrence || chance <= odds[rhs.back()]) continue;
      odds[rhs.back()] = chance;
      for (RuleId inner : rules_of_[rhs.back()]) pending.emplace_back(inner, chance * share(inner));
    }
    return odds;
  }

  void find_right_recursions() {
    std::vector<bool> reported(lr_.symbol_count());
    for (RuleId id = 1; id < lr_.rules.size(); ++id) {
      const LrRule& rule = lr_.rules[id];
      if (rule.rhs.size() < 2 || rule.rhs.front() == rule.lhs || reported[rule.lhs]) continue;
      std::vector<double> odds = odds_at_right_end(id);
      if (odds[rule.lhs] == 0) continue;
      for (SymbolId symbol = 0; symbol < odds.size(); ++symbol) reported[symbol] = reported[symbol] || odds[symbol] > 0;
      // A left recursion takes as many reductions. Only one that follows a token can be folded into its shift.
      bool items_are_tokens = rule.rhs.front() < lr_.terminal_count && rule.rhs.end()[-2] < lr_.terminal_count;
      add("right-recursion", id,
          fmt::format("right recursion in `{}` keeps every item on the stack until the list ends ({} reductions; the "
                      "stack reached {} entries). Left recursion needs no such depth.",
                      rule_text(lr_, id), with_thousands(profile_.rules[id]), with_thousands(profile_.max_depth())),
          {.folded = items_are_tokens ? profile_.own_steps[id] : 0});
    }
  }

  // One level of a cascade: `A: B | A op B`, or `B op A` for the right-associative.
  struct Level {
    RuleId unit = kNone, binary = kNone;
  };

  // A token, or a nonterminal that only chooses among tokens.
  bool is_operator(SymbolId symbol) const {
    return std::ranges::all_of(rules_of_[symbol], [&](RuleId rule) {
      return lr_.rules[rule].rhs.size() == 1 && lr_.rules[rule].rhs[0] < lr_.terminal_count;
    });
  }

  Level level_of(SymbolId symbol) const {
    for (RuleId unit : rules_of_[symbol]) {
      const std::vector<SymbolId>& inner = lr_.rules[unit].rhs;
      if (inner.size() != 1 || inner[0] < lr_.terminal_count || inner[0] == symbol) continue;
      for (RuleId binary : rules_of_[symbol]) {
        const std::vector<SymbolId>& rhs = lr_.rules[binary].rhs;
        if (rhs.size() == 3 && is_operator(rhs[1]) && std::minmax(rhs[0], rhs[2]) == std::minmax(symbol, inner[0]))
          return {unit, binary};
      }
    }
    return {};
  }

  SymbolId next_level(const Level& level) const { return lr_.rules[level.unit].rhs[0]; }

  void find_cascades() {
    std::vector<Level> levels;
    std::vector<bool> is_inner(lr_.symbol_count());
    for (SymbolId symbol = 0; symbol < lr_.symbol_count(); ++symbol) {
      if (levels.emplace_back(level_of(symbol)).unit != kNone) is_inner[next_level(levels.back())] = true;
    }
    for (SymbolId first = 0; first < levels.size(); ++first) {
      if (is_inner[first]) continue;
      uint64_t units = 0, count = 0;
      Spared spared;
      SymbolId last = first;
      for (SymbolId at = first; levels[at].unit != kNone && count < levels.size(); at = next_level(levels[at])) {
        if (count != 0) spared.folded += profile_.own_steps[levels[last].unit];
        units += profile_.rules[levels[at].unit];
        ++count;
        last = at;
      }
      if (count < 2 || units == 0) continue;
      // Each operand still takes one.
      spared.plain = units - std::min(units, profile_.rules[levels[last].unit] + profile_.rules[levels[last].binary]);
      add("precedence-cascade", levels[first].binary,
          fmt::format("the precedence cascade of {} levels from `{}` to `{}` costs {} unit reductions, {} of all. One "
                      "nonterminal with %left and %right declarations would flatten it.",
                      count, lr_.names[first], lr_.names[last], with_thousands(units),
                      percent_of(units, profile_.reductions())),
          spared);
    }
  }

  const LrTable& lr_;
  std::string_view encoding_;
  const Profile& profile_;
  std::vector<std::vector<RuleId>> rules_of_;
  std::vector<uint64_t> uses_;  // per nonterminal, its reductions
  std::vector<Advice> advice_;
};

}  // namespace

std::vector<Advice> advise(const TableSet& tables, const Profile& profile) {
  return Adviser(tables.lr, tables.packed->encoding(), profile).run();
}

}  // namespace shiftwork
