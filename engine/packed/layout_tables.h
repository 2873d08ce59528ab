// Makes an encoding of a matrix layout, with the layout's lookup compiled into the parsing loop.
//
// A layout is a class template over its cell type, with:
//   static constexpr std::string_view kName;
//   void pack(const SparseMatrix&);
//   uint32_t at(size_t row, size_t column, auto& read) const;   fetches each element as read(array, index)
//   void validate(size_t rows, size_t columns) const;           throws unless at() stays within its arrays
//   void stored(Archive&);                                      lists its numbers and arrays
#pragma once

#include "engine/packed/plain_parser.h"
#include "engine/packed/plain_tables.h"

// Each layout is local to its file. In a unity build GCC takes that file for a header, and warns.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wsubobject-linkage"
#endif

namespace shiftwork {

// An archive that only adds up sizes.
struct ByteCounter {
  template <class... Ts>
  void operator()(const Ts&... members) {
    (add(members), ...);
  }
  template <class T>
  void add(const std::vector<T>& array) {
    bytes += array.size() * sizeof(T);
  }
  void add(uint32_t number) { bytes += sizeof number; }

  size_t bytes = 0;
};

template <template <class> class Layout, class Cell>
class LayoutTables final : public PlainTables {
 public:
  explicit LayoutTables(const Numbering& numbers)
      : PlainTables(numbers), pops_(narrowed<Cell>(numbers.pops)), pushes_(narrowed<Cell>(numbers.pushes)) {}

  std::string_view encoding() const override { return Layout<Cell>::kName; }
  uint32_t action(StateId state, SymbolId terminal) const override { return actions.at(state, terminal, kDirect); }
  StateId go(StateId state, uint32_t nonterminal) const override { return gotos.at(nonterminal, state, kDirect); }

  size_t bytes() const override {
    ByteCounter counter;
    counter(pops_, pushes_);
    list_matrices(counter);
    return counter.bytes;
  }

  std::string save() const override {
    ArchiveWriter archive;
    archive(std::string(encoding()), numbering().original);
    list_matrices(archive);
    return archive.take();
  }

  size_t lines_touched(std::span<const uint16_t> sentences) const override {
    LineCounter counter;
    std::vector<uint32_t> stack(3);
    LaneCursor<uint16_t, uint32_t> at{sentences.data(), &stack[1], 0};
    for (uint32_t code = 1; code != 0 && at.token != sentences.data() + sentences.size();) {
      size_t depth = at.top - stack.data();
      stack.resize(depth + 2);
      at.top = &stack[depth];
      code = step(at, numbering().states, counter);
    }
    return counter.lines();
  }

  std::unique_ptr<PackedParser> parser(uint64_t max_depth, std::pmr::memory_resource* memory) const override {
    return std::make_unique<Parser>(*this, max_depth, memory);
  }

  Layout<Cell> actions, gotos;

 private:
  static constexpr DirectRead kDirect{};

  class Parser final : public PlainParser {
   public:
    Parser(const LayoutTables& tables, uint64_t max_depth, std::pmr::memory_resource* memory)
        : PlainParser(max_depth, memory), tables_(tables) {}

   private:
    // A step is one long chain of loads. Taking all lanes through each half in turn lets the CPU overlap them.
    [[gnu::flatten]] LaneType* run_all(LaneType* lanes, size_t rounds) override {
      const LayoutTables& tables = tables_;
      const uint32_t states = tables.numbering().states;
      for (uint32_t codes[kLanes]; rounds != 0; --rounds) {
#pragma GCC unroll 8
        for (size_t i = 0; i < kLanes; ++i) {
          codes[i] = tables.action(lanes[i].at.state, *lanes[i].at.token);
          if (codes[i] == 0) return lanes + i;
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < kLanes; ++i) tables.apply(lanes[i].at, codes[i], states, kDirect);
      }
      return nullptr;
    }
    [[gnu::flatten]] LaneType* run_one(LaneType* lane, size_t rounds, RuleId*& out) override {
      return run_burst<1>(lane, rounds, [&out, &tables = tables_, states = tables_.numbering().states](auto& at) {
        uint32_t code = tables.step(at, states, kDirect);
        *out = code - states;
        out += code > states;
        return code != 0;
      });
    }

    const LayoutTables& tables_;
  };

  // Returns the action, and changes nothing if that is an error.
  uint32_t step(LaneCursor<uint16_t, uint32_t>& at, uint32_t states, auto& read) const {
    uint32_t code = actions.at(at.state, *at.token, read);
    if (code != 0) apply(at, code, states, read);
    return code;
  }

  // A shift pops nothing and looks up a goto that it does not use: that costs less than a mispredicted branch.
  void apply(LaneCursor<uint16_t, uint32_t>& at, uint32_t code, uint32_t states, auto& read) const {
    // Stored only now, when its address has long been known, so that the loads of other lanes need not wait for it.
    *at.top = static_cast<uint32_t>(at.state);
    bool shifts = code < states;
    uint32_t effect = choose(shifts, 0, code - states + 1);
    at.top -= read(pops_, effect);
    at.state = choose(shifts, code, gotos.at(read(pushes_, effect), *at.top, read));
    ++at.top;
    at.token += code <= states;
  }

  void list_matrices(auto& archive) const {
    const_cast<Layout<Cell>&>(actions).stored(archive);
    const_cast<Layout<Cell>&>(gotos).stored(archive);
  }

  std::vector<Cell> pops_, pushes_;
};

// Makes tables with the narrowest cells that will do, and lets `fill` fill them.
template <template <class> class Layout>
std::shared_ptr<const PlainTables> make_layout_tables(const Numbering& numbers, auto fill) {
  auto make = [&]<class Cell>(Cell) -> std::shared_ptr<const PlainTables> {
    auto* tables = new LayoutTables<Layout, Cell>(numbers);
    std::shared_ptr<const PlainTables> owner(static_cast<const PlainTables*>(tables));
    fill(*tables);
    return owner;
  };
  unsigned width = numbers.cell_width();
  if (width == 1) return make(uint8_t{});
  return width == 2 ? make(uint16_t{}) : make(uint32_t{});
}

template <template <class> class Layout>
PlainEncoding encoding_of_layout() {
  auto pack = [](const Numbering& numbers, const SparseMatrix& actions, const SparseMatrix& gotos) {
    return make_layout_tables<Layout>(numbers, [&](auto& tables) {
      tables.actions.pack(actions);
      tables.gotos.pack(gotos);
    });
  };
  auto load = [](const Numbering& numbers, ArchiveReader& archive) {
    return make_layout_tables<Layout>(numbers, [&](auto& tables) {
      archive(tables.actions, tables.gotos);
      tables.actions.validate(numbers.states, numbers.terminals);
      tables.gotos.validate(numbers.nonterminals, numbers.states);
    });
  };
  return {Layout<uint8_t>::kName, pack, load};
}

}  // namespace shiftwork
