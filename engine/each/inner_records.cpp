#include "engine/each/inner_records.h"

#include <algorithm>

#include "engine/tables/bracket_table.h"
#include "engine/tables/scan_table.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// An event does not say which object it is in, so a name must be repeated in all that have it or in none.
bool learn_repeats(const TableSet& tables, InnerRecords& inner) {
  const BracketTable& table = *tables.brackets;
  constexpr uint8_t kSingle = 1, kRepeated = 2;
  std::vector<uint8_t> uses(tables.values.names.size());
  bool has_single_values = false;
  for (const ValueEvent& event : table.events) {
    if (event.op != ValueEvent::Op::kClose) continue;
    const ValueOutline& outline = table.outlines[event.index];
    for (const ValueSchema::Member& member : outline.members)
      uses[member.name] |= member.repeated ? kRepeated : kSingle;
    inner.lists_values |= outline.lists_values;
    has_single_values |= outline.form == ValueSchema::Form::kObject && !outline.lists_values;
  }
  bool settled = !(inner.lists_values && (has_single_values || inner.path.index_bound() != 0));
  for (size_t name = 0; name < uses.size(); ++name) {
    inner.repeated.push_back(uses[name] == kRepeated);
    bool is_on_path = inner.path.by_name(~EachPath::Progress{0}, tables.values.names[name]) != 0;
    bool is_counted = uses[name] == kRepeated && inner.path.index_bound() != 0;
    if (is_on_path && (uses[name] == (kSingle | kRepeated) || is_counted)) settled = false;
  }
  return settled;
}

bool can_follow_path(const TableSet& tables, InnerRecords& inner) {
  const Framing& framing = tables.framing;
  // The list around elements need not be a sentence, unless the grammar is JSON's.
  bool is_one_text = framing.kind == RecordKind::kFile || is_sequence(framing) ||
                     (framing.kind == RecordKind::kElements && tables.values.verbatim);
  return is_one_text && has_plain_lexer(tables) && !tables.attributes && tables.brackets->finds_values() &&
         learn_repeats(tables, inner);
}

// A lane that starts inside a comment by mistake stays there. One that takes itself to be in text is right at the next
// tag.
std::shared_ptr<const ScanTable> guessing_text(const ScanTable& table) {
  auto changed = std::make_shared<ScanTable>(table);
  changed->guess = table.start;
  for (char byte : std::string_view("<a>text")) changed->guess = table.cell(changed->guess, byte) >> 8;
  for (uint32_t& cell : changed->cells) {
    if (static_cast<uint8_t>(cell) == kErrorMark) cell = changed->guess << 8 | kErrorMark;
  }
  return changed;
}

}  // namespace

SymbolId terminal_named(const TableSet& tables, std::string_view name) {
  auto found = static_cast<uint32_t>(std::ranges::find(tables.lr.names, name) - tables.lr.names.begin());
  return found < tables.lr.terminal_count ? found : kNone;
}

bool is_markup(const TableSet& tables) {
  if (!tables.brackets || !tables.brackets->exists() || !has_plain_lexer(tables)) return false;
  auto nests = [&](std::string_view name, int nesting) {
    SymbolId token = terminal_named(tables, name);
    return token != kNone && tables.brackets->nesting[token] == nesting;
  };
  return nests("OPEN", 1) && nests("CLOSE", -1) && nests("ATTRIBUTE", 0) && nests("CDATA", 0) &&
         std::ranges::count(tables.values.names, "children") != 0;
}

std::shared_ptr<const TableSet> with_inner_records(const std::shared_ptr<const TableSet>& whole,
                                                   const std::string& path) {
  using Method = InnerRecords::Method;
  if (whole->values.columns || whole->values.root == ValueSchema::Root::kText) {
    throw Error(Error::Kind::kUsage,
                "--each is for formats whose records nest, such as json and xml, and grammars with labels");
  }
  bool markup = is_markup(*whole);
  if (markup && whole->framing.kind != RecordKind::kFile) {
    throw Error(Error::Kind::kUsage, "xml --each reads any number of root elements, so it takes no --records");
  }
  std::shared_ptr<InnerRecords> inner(new InnerRecords{whole, Method::kElements, EachPath(path, markup ? '/' : '.')});
  if (!markup) inner->method = can_follow_path(*whole, *inner) ? Method::kPath : Method::kExpand;
  if (inner->method == Method::kExpand && is_sequence(whole->framing)) {
    throw Error(Error::Kind::kUsage, "--each cannot follow this path under %records sequence");
  }

  auto tables = std::make_shared<TableSet>(*whole);
  tables->attributes = nullptr;
  ValueSchema& schema = tables->values;
  if (schema.root != ValueSchema::Root::kStartValue) schema.names.emplace_back("value");
  schema.root = ValueSchema::Root::kStartValue;
  schema.record_members.clear();
  schema.has_keys = true;
  // Unlike one record per file, these can be divided among shards.
  if (inner->method != Method::kExpand) tables->framing.kind = RecordKind::kElements;
  if (markup && whole->scan) tables->scan = guessing_text(*whole->scan);
  tables->inner = std::move(inner);
  return tables;
}

}  // namespace shiftwork
