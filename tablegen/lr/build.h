// From a grammar to its plain LR table.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "engine/tables/lr_table.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

constexpr uint32_t kDefaultMaxStates = 100'000;

struct LrResult {
  LrTable table;  // conflicts are resolved as Bison resolves them
  // Left after precedence, counted as Bison counts them.
  uint32_t shift_reduce = 0, reduce_reduce = 0;
  Diagnostic first_conflict;  // set where either count is not 0
};

// Throws Error past `max_states`.
LrResult build_lr_table(const Grammar& grammar, Method method, uint32_t max_states = kDefaultMaxStates);

std::string_view method_name(Method method);
std::optional<Method> method_named(std::string_view name);

}  // namespace shiftwork
