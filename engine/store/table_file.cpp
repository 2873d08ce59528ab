#include "engine/store/table_file.h"

#include <fmt/format.h>
#include <xxhash.h>

#include "engine/packed/packed_tables.h"
#include "engine/tables/archive.h"
#include "engine/tables/attribute_program.h"
#include "engine/tables/bracket_table.h"
#include "engine/tables/forecast_table.h"

namespace shiftwork {
namespace {

// The high byte and the line ends show damage by a transfer in text mode, as in PNG's signature.
constexpr std::string_view kTableMagic = "\x89LRT\r\n\x1A\n";

struct TableHeader {
  static constexpr size_t kSize = 20;
  uint32_t version = kTableVersion;
  uint64_t length = 0, checksum = 0;  // of what follows the header

  template <class Archive>
  void stored(Archive& archive) {
    archive(version, length, checksum);
  }
};

template <class Table>
void write_optional(ArchiveWriter& writer, const std::shared_ptr<const Table>& table) {
  writer(table != nullptr);
  if (table) writer(*table);
}

template <class Table>
std::shared_ptr<const Table> read_optional(ArchiveReader& reader) {
  std::optional<Table> table;
  reader(table);
  return table ? std::make_shared<const Table>(std::move(*table)) : nullptr;
}

void validate_framing(const TableSet& tables) {
  const Framing& framing = tables.framing;
  uint32_t terminals = tables.lr.terminal_count;
  require_intact(framing.kind <= RecordKind::kElements && framing.separator < terminals && framing.open < terminals &&
                     framing.close < terminals && framing.closing_token < terminals &&
                     std::ranges::all_of(framing.terminators, [&](auto& end) { return end.token < terminals; }) &&
                     (framing.kind != RecordKind::kElements || framing.nesting.size() == terminals) &&
                     (!tables.lexer || framing.start_pattern < tables.lexer->state_count()),
                 "the record framing");
  framing.lines.validate();
}

ArchiveReader checked_body(std::string_view bytes) {
  if (!is_table_file(bytes)) throw Error(Error::Kind::kDamaged, "not a shiftwork table file");
  bytes.remove_prefix(kTableMagic.size());
  require_intact(bytes.size() >= TableHeader::kSize, "the file is truncated");
  TableHeader header;
  ArchiveReader{bytes}(header);
  if (header.version == 0 || header.version > kTableVersion) {
    throw Error(Error::Kind::kDamaged, fmt::format("table format version {} is damaged or newer than this program, "
                                                   "which reads up to version {}",
                                                   header.version, kTableVersion));
  }
  bytes.remove_prefix(TableHeader::kSize);
  require_intact(bytes.size() >= header.length, "the file is truncated");
  require_intact(bytes.size() == header.length, "the file is longer than its header says");
  require_intact(XXH3_64bits(bytes.data(), bytes.size()) == header.checksum, "the checksum does not match");
  return ArchiveReader(bytes, header.version);
}

TableSet read_body(ArchiveReader reader) {
  TableSet tables;
  std::string packed;
  reader(tables.method, tables.source, tables.source_is_bison, tables.lr, tables.values, tables.framing, tables.lexer,
         packed);
  tables.scan = read_optional<ScanTable>(reader);
  tables.attributes = read_optional<AttributeProgram>(reader);
  if (reader.version() >= 2) tables.brackets = read_optional<BracketTable>(reader);
  if (reader.version() >= 2) {
    tables.forecast = read_optional<ForecastTable>(reader);
    reader(tables.token_lines);
  }
  require_intact(reader.exhausted(), "bytes after the last section");

  tables.lr.validate();
  tables.values.validate(tables.lr);
  if (tables.lexer) tables.lexer->validate(tables.lr);
  validate_framing(tables);
  require_intact((!tables.scan && !tables.forecast) || tables.lexer, "a scanner without a lexer");
  if (tables.forecast) tables.forecast->validate(tables.lr, *tables.lexer);
  if (tables.scan) tables.scan->validate(*tables.lexer);
  if (tables.attributes) tables.attributes->validate(tables.lr, tables.values);
  if (tables.brackets) tables.brackets->validate(tables.lr, tables.values);
  tables.packed = load_packed_tables(packed, tables.lr);
  return tables;
}

}  // namespace

bool is_table_file(std::string_view head) { return head.starts_with(kTableMagic); }

std::string seal_tables(std::string_view body) {
  ArchiveWriter header;
  header(TableHeader{kTableVersion, body.size(), XXH3_64bits(body.data(), body.size())});
  return (std::string(kTableMagic) + header.take()).append(body);
}

std::string save_tables(const TableSet& tables) {
  if (tables.layouts) throw Error(Error::Kind::kUsage, "regex:, grok: and --or cannot be stored as tables");
  ArchiveWriter writer;
  writer(tables.method, tables.source, tables.source_is_bison, tables.lr, tables.values, tables.framing, tables.lexer,
         tables.packed->save());
  write_optional(writer, tables.scan);
  write_optional(writer, tables.attributes);
  write_optional(writer, tables.brackets);
  write_optional(writer, tables.forecast);
  writer(tables.token_lines);
  return seal_tables(writer.take());
}

TableSet load_tables(std::string_view bytes, const std::string& name) {
  try {
    return read_body(checked_body(bytes));
  } catch (const Error& error) {
    throw Error(error.kind(), name + ": " + error.what());
  }
}

}  // namespace shiftwork
