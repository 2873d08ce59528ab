// Reads a whole XML element from a scan's marks in one loop, and gives what ElementRecord would.
//
// Speed needs this second reader. It writes each node once, straight to its place, and moves nodes only for a name that
// repeats. That is not linear for every element, so it gives up after too many moves, as it does at any fault.
#pragma once

#include <array>
#include <string>

#include "engine/base/arena.h"
#include "engine/each/markup_roles.h"
#include "engine/scan/scanner.h"
#include "engine/tables/bracket_table.h"

namespace shiftwork {

class MarkedElement {
 public:
  // The next mark to read, which ends a token that starts at the one before, and the automaton's state.
  struct Place {
    uint32_t mark, state;
  };

  MarkedElement(const RecordType& type, std::span<const MarkupToken> tokens, uint64_t max_depth,
                std::pmr::memory_resource* memory);

  // For the calls below. The marks' positions count from `text`.
  void enter(const char* text, const Marks& marks, bool allows_custom_entities);
  // Reads the element that starts at `place`, and moves that past its end. False if it gives up.
  bool read(Place& place);
  // Moves `place` over text to the next element, and returns its name. Empty if anything else comes first.
  std::string_view find_sibling(Place& place) const;

  // Of the element last read.
  std::span<const Node> nodes() const { return {nodes_.data(), node_count_}; }
  std::string_view text() const { return {bytes_.data(), byte_count_}; }
  std::span<const uint32_t> positions() const { return {positions_.data(), position_count_}; }

 private:
  static constexpr size_t kDeepest = 256;

  enum class Action : uint8_t { kGiveUp, kWait, kStep, kOpen, kAttribute, kValue, kText, kIndent, kClose, kEmptyClose };
  struct Meaning {
    Action action = Action::kGiveUp;
    bool has_custom_entity = false;
    uint16_t symbol = 0;
    const Converter* converter = nullptr;
  };
  struct Element {
    std::string_view name;
    uint64_t key_hashes;  // a bit for each of its keys
    uint32_t node, latest_key;
    uint32_t text;   // a position, or 0
    uint32_t saved;  // the automaton's state after it
  };
  class Builder;

  const BracketTable& table_;
  const size_t deepest_;
  std::array<Meaning, 256> meanings_;  // per mark

  const char* input_ = nullptr;
  Marks marks_;
  size_t input_size_ = 0;
  bool allows_custom_entities_ = false;

  std::array<Element, kDeepest + 1> elements_{};
  RawBuffer<Node> nodes_;
  RawBuffer<char> bytes_;
  RawBuffer<uint32_t> positions_;
  size_t node_count_ = 0, byte_count_ = 0, position_count_ = 0;
  std::string scratch_;
};

}  // namespace shiftwork
