// Everything tablegen makes of one grammar, and the .lrt file that stores it.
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
};

bool is_table_file(std::string_view head);
std::string save_tables(const TableSet& tables);
// Puts the header, which takes kTableHeaderSize bytes and holds the checksum, before the tables themselves.
std::string seal_tables(std::string_view body);
constexpr size_t kTableHeaderSize = 28;
// Checks the checksum and every index. Throws Error with `name` in its message.
TableSet load_tables(std::string_view bytes, const std::string& name);

}  // namespace shiftwork
