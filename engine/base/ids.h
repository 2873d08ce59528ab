// The three kinds of number in an LR table. Each is an index, and so converts to and from plain integers, but none
// converts to another: a rule where a state belongs does not compile.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>

namespace shiftwork {

template <class Tag>
class Id {
 public:
  Id() = default;
  constexpr Id(uint32_t number) : number_(number) {}
  template <class Other>
  Id(Id<Other>) = delete;

  constexpr operator uint32_t() const { return number_; }
  constexpr Id& operator++() { return ++number_, *this; }
  constexpr Id& operator--() { return --number_, *this; }
  constexpr Id operator++(int) { return number_++; }
  constexpr Id operator--(int) { return number_--; }

 private:
  uint32_t number_;
};

template <class Tag, class Other>
requires(!std::same_as<Tag, Other>) bool operator==(Id<Tag>, Id<Other>) = delete;

using SymbolId = Id<struct SymbolTag>;  // terminals first, then nonterminals, of which the first is $accept
using RuleId = Id<struct RuleTag>;      // as Bison numbers them; rule 0 is `$accept: start $end`
using StateId = Id<struct StateTag>;    // the start state is 0; no state shifts $end

// Found by the JSON library, which writes an id as its number.
template <class Json, class Tag>
void to_json(Json& json, Id<Tag> id) {
  json = uint32_t{id};
}

template <class T>
constexpr bool kIsId = false;
template <class Tag>
constexpr bool kIsId<Id<Tag>> = true;

}  // namespace shiftwork

template <class Tag>
struct std::hash<shiftwork::Id<Tag>> : std::hash<uint32_t> {};
