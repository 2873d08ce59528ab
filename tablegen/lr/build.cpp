#include "tablegen/lr/build.h"

#include <fmt/format.h>

#include <array>

#include "tablegen/lr/canonical.h"
#include "tablegen/lr/construction.h"
#include "tablegen/lr/ielr.h"
#include "tablegen/lr/lookaheads.h"

namespace shiftwork {
namespace {

constexpr std::array<std::string_view, 5> kMethodNames = {"lr0", "slr", "lalr", "ielr", "lr1"};

Diagnostic describe_conflict(const Grammar& grammar, const Conflict& conflict) {
  std::string token = conflict.token == kEndToken ? "the end of the input" : grammar.symbols[conflict.token].name;
  std::string first = grammar.rule_text(conflict.rules[0]);
  std::string message = conflict.shifts
                            ? fmt::format("shift/reduce conflict on {}: shift it, or reduce by `{}`", token, first)
                            : fmt::format("reduce/reduce conflict on {}: reduce by `{}`, or by `{}`", token, first,
                                          grammar.rule_text(conflict.rules[1]));
  if (std::string hint = missing_precedence(grammar, conflict); !hint.empty()) message += "; " + hint;
  return {grammar.rules[conflict.rules[0]].where, std::move(message)};
}

}  // namespace

LrMachine build_machine(const Items& items, Method method, uint32_t max_states) {
  LrMachine machine{build_lr0(items, max_states), {}};
  LrAutomaton& automaton = machine.automaton;
  if (method == Method::kIelr) return build_ielr(items, std::move(automaton), max_states);
  if (method == Method::kLr1) automaton = split_canonically(items, automaton, max_states);
  switch (method) {
    case Method::kLr0: machine.lookaheads = lr0_lookaheads(items, automaton); break;
    case Method::kSlr: machine.lookaheads = slr_lookaheads(items, automaton); break;
    default: machine.lookaheads = exact_lookaheads(items, automaton).of_reduction; break;
  }
  return machine;
}

LrResult build_lr_table(const Grammar& grammar, Method method, uint32_t max_states) {
  if (grammar.terminal_count > UINT16_MAX) throw grammar.error({}, "a grammar may have at most 65535 tokens");
  SettledTable settled = settle_table(grammar, build_machine(Items(grammar), method, max_states));
  LrResult result{std::move(settled.table), settled.shift_reduce, settled.reduce_reduce, {}};
  if (!settled.conflicts.empty()) result.first_conflict = describe_conflict(grammar, settled.conflicts.front());
  return result;
}

std::string_view method_name(Method method) { return kMethodNames[static_cast<size_t>(method)]; }

std::optional<Method> method_named(std::string_view name) {
  auto found = std::find(kMethodNames.begin(), kMethodNames.end(), name);
  if (found == kMethodNames.end()) return std::nullopt;
  return static_cast<Method>(found - kMethodNames.begin());
}

}  // namespace shiftwork
