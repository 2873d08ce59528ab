// Everything tablegen makes of one grammar.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/tables/framing.h"
#include "engine/tables/lexer_table.h"
#include "engine/tables/lr_table.h"
#include "engine/tables/value_schema.h"

namespace shiftwork {

class PackedTables;
struct AttributeProgram;
struct ForecastTable;
struct LayoutSet;
struct BracketTable;
struct InnerRecords;
struct ScanTable;

struct TableSet {
  std::string method;  // the LR construction
  std::string source;  // the grammar's text, so that stored tables can be analysed or compiled another way
  bool source_is_bison = false;
  LrTable lr;
  ValueSchema values;
  Framing framing;
  std::optional<LexerTable> lexer;                     // absent where the grammar's tokens have no patterns
  std::shared_ptr<const ScanTable> scan;               // the composed DFA; null without a lexer or where too large
  std::shared_ptr<const PackedTables> packed;          // one encoding of `lr`
  std::shared_ptr<const AttributeProgram> attributes;  // null without attribute rules
  std::shared_ptr<const LayoutSet> layouts;            // for regex:, grok: and --or; they replace the lexer
  std::shared_ptr<const BracketTable> brackets;        // null in tables of version 1
  std::shared_ptr<const InnerRecords> inner;           // set by --each, and never stored
  std::shared_ptr<const ForecastTable> forecast;       // null where `scan` settles every token
  std::vector<uint32_t> token_lines;                   // per terminal, where the grammar first has it; may be empty
};

}  // namespace shiftwork
