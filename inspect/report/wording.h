// Pieces of text that several reports share.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tablegen/lr/items.h"

namespace shiftwork {

std::string join_words(std::span<const std::string> words, std::string_view separator = " ");
// "1 state", "2 states"
std::string counted(size_t count, std::string_view noun);

std::vector<std::string> names_of(const Grammar& grammar, std::span<const SymbolId> symbols);
std::string names_text(const Grammar& grammar, std::span<const SymbolId> symbols);
std::vector<std::string> sorted_names(const Grammar& grammar, ConstBitRow tokens);

// As textbooks write them: "E -> E '+' T", "E -> E . '+' T", and "E' -> E" for the start rule.
std::string arrow_rule(const Grammar& grammar, RuleId rule);
std::string arrow_item(const Items& items, ItemId item);

// "LALR(1)"
std::string_view method_title(Method method);

// Rows of cells, left-aligned in columns two blanks apart.
std::string in_columns(const std::vector<std::vector<std::string>>& rows, std::string_view indent = "");

}  // namespace shiftwork
