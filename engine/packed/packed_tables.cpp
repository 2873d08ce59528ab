#include "engine/packed/packed_tables.h"

#include "engine/packed/folded_tables.h"
#include "engine/packed/plain_tables.h"

namespace shiftwork {

#define SHIFTWORK_LAYOUT(function) PlainEncoding function();
#include "engine/packed/layouts/list.inc"
#undef SHIFTWORK_LAYOUT

std::span<const PlainEncoding> plain_encodings() {
  static const PlainEncoding encodings[] = {
#define SHIFTWORK_LAYOUT(function) function(),
#include "engine/packed/layouts/list.inc"
#undef SHIFTWORK_LAYOUT
  };
  return encodings;
}

const PlainEncoding* plain_encoding_named(std::string_view name) {
  auto found = std::ranges::find(plain_encodings(), name, &PlainEncoding::name);
  return found == plain_encodings().end() ? nullptr : &*found;
}

std::shared_ptr<const PackedTables> load_packed_tables(std::string_view bytes, const LrTable& lr) {
  ArchiveReader archive(bytes);
  std::string name;
  archive(name);
  bool folded = name == kFoldedEncoding;
  std::vector<Fold> folds;
  if (folded) archive(folds, name);

  const PlainEncoding* encoding = plain_encoding_named(name);
  require_intact(encoding != nullptr, "an unknown table encoding");
  std::vector<StateId> order;
  archive(order);
  std::shared_ptr<const PlainTables> plain = encoding->load(Numbering(lr, std::move(order)), archive);
  require_intact(archive.exhausted(), "bytes after the packed tables");
  plain->require_equal(lr);
  if (folded) return make_folded_tables(std::move(plain), std::move(folds));
  return plain;
}

}  // namespace shiftwork
