// A parsed record is a shape, which depends only on its sequence of tokens, and the positions of those tokens.
// Records with the same tokens share a shape, and so share whatever an encoder has prepared for it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/drive/derivation.h"
#include "engine/tables/table_set.h"
#include "engine/value/converter.h"
#include "engine/value/scalar.h"

namespace shiftwork {

// At least this many readable bytes follow any text that the engine hands on, so that loops may read whole vectors.
constexpr size_t kPadding = 64;

// Two indices into a record's positions.
struct Extent {
  uint32_t begin, end;
};

// One value of a record. Nodes stand in pre-order, and may nest millions deep: walk them without recursion.
struct Node {
  enum class Kind : uint8_t {
    kNull,
    kLeaf,      // `extent` through converter `index`
    kComputed,  // Record::computed[index]
    kObject,
    kArray,
    kKey,  // like kLeaf; its text names the next node, whose `name` is kNone
  };

  Kind kind;
  uint32_t name;  // in an object, an index into RecordType::names; else kNone
  uint32_t index;
  Extent extent;
  uint32_t size;  // this node and its descendants
};

// What is common to the records of one input.
struct RecordType {
  std::shared_ptr<const TableSet> tables;
  std::vector<std::string> names;     // the schema's, then header columns, attributes and source fields
  std::vector<Converter> converters;  // the schema's, then those of typed columns
  bool token_input = false;           // a token's text is its name
  bool evaluates = false;             // there are attribute rules, and the input has all that they read
  // Per header column: where its own copy of the schema's converters starts, which is 0 for an untyped one.
  std::vector<uint32_t> column_converters;
  bool pads_rows = false;       // cells that a row lacks are null
  uint32_t spare_cell = 0;      // if not 0, a row may have one cell more, which this converter checks to be empty
  uint32_t computed_count = 0;  // the last of `names`: Record::computed has a value for each

  // Whether an object's repeated keys keep their name. Beside computed fields they do not, or one could hide a key.
  bool keeps_repeated_keys(uint32_t object) const {
    return tables->values.verbatim && (object != 0 || computed_count == 0);
  }
};

// What an encoder prepared for a shape.
struct ShapePlan {
  virtual ~ShapePlan() = default;
};

// Text that must convert for the record to be accepted.
struct Check {
  const Converter* converter;
  Extent extent;
  uint32_t safe_length;  // text of 1 to this many bytes needs no look
};

// Of `nodes`, `runs` and `derivation`, only what the writer asked for is filled.
struct Shape {
  const RecordType* type = nullptr;
  std::span<const Node> nodes;
  std::span<const Extent> runs;  // the stretches of tokens between skipped text; an empty one stands for null
  Derivation derivation;
  std::span<const Check> checks;
  // Where the encoder may keep a plan. Null for a shape that serves one record only.
  std::unique_ptr<ShapePlan>* plan = nullptr;
  bool has_distinct_keys = false;  // no object has a name twice, so a writer need not look
};

struct Record {
  const Shape* shape;
  const char* text;           // what positions count from
  const uint32_t* positions;  // byte offsets
  const Scalar* computed;     // attributes and source fields

  std::string_view slice(Extent extent) const {
    return {text + positions[extent.begin], positions[extent.end] - positions[extent.begin]};
  }
};

}  // namespace shiftwork
