// An encoding of the LR table with its parsing loops. These are fast paths: they need to be right only when they
// accept, and may give up on any sentence, which then goes to the reference driver.
#pragma once

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tables/lr_table.h"

namespace shiftwork {

class FoldedImage;
class PlainTables;

// One worker's parser over shared tables. It keeps its stacks between calls.
// It never accepts a sentence for which the reference driver's stack would pass the depth limit.
class PackedParser {
 public:
  virtual ~PackedParser() = default;

  // Checks sentences laid end to end, each closed by kEndToken, in several lanes. Tokens are below the terminal
  // count. Appends, in order, the index of the first token of each sentence that it does not accept.
  virtual void check(std::span<const uint8_t> tokens, std::vector<uint32_t>& unaccepted) = 0;
  virtual void check(std::span<const uint16_t> tokens, std::vector<uint32_t>& unaccepted) = 0;

  // Parses one sentence closed by kEndToken, replacing `reductions`. False if it does not accept.
  virtual bool derive(std::span<const uint16_t> sentence, std::vector<RuleId>& reductions) = 0;

  // Sets the derivations of as many sentences as it can parse faster than derive() would, if any. They are valid until
  // the next call. `starts` has the index of each sentence's first token.
  virtual void derive_many(std::span<const uint16_t> /*tokens*/, std::span<const uint32_t> /*starts*/,
                           std::span<std::span<const RuleId>> /*derivations*/) {}

  // Makes check() run at most this many lanes, and returns how many it will run.
  virtual unsigned limit_lanes(unsigned lanes) = 0;
};

class PackedTables {
 public:
  virtual ~PackedTables() = default;

  virtual std::string_view encoding() const = 0;
  // Everything that the parsing loop reads.
  virtual size_t bytes() const = 0;
  virtual std::unique_ptr<PackedParser> parser(uint64_t max_depth, std::pmr::memory_resource* memory) const = 0;
  // These tables, or those that they are folded from.
  virtual const PlainTables& plain() const = 0;
  // An image for one thread, with what its earlier users have folded. Null unless these tables fold.
  virtual std::shared_ptr<FoldedImage> lend_image() const { return nullptr; }
  // How many cache lines of the tables it takes to parse these sentences, all of which must be valid.
  virtual size_t lines_touched(std::span<const uint16_t> sentences) const = 0;
  // The form that load_packed_tables reads.
  virtual std::string save() const = 0;
};

// Checks every index; throws Error.
std::shared_ptr<const PackedTables> load_packed_tables(std::string_view bytes, const LrTable& lr);

}  // namespace shiftwork
