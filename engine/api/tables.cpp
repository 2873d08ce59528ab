#include "engine/api/contents.h"
#include "engine/input/open_source.h"
#include "engine/input/token_names.h"
#include "engine/store/table_file.h"

namespace shiftwork {

static_assert(kEndOfSentence == kEndToken);

Tables Tables::load(const std::string& path) {
  return publish_tables(load_tables(read_bytes(*open_source(path)), input_name(path)));
}

Tables Tables::from_bytes(std::string_view bytes) { return publish_tables(load_tables(bytes, "<buffer>")); }

std::string Tables::to_bytes() const { return save_tables(*contents_->set); }

TokenId Tables::token(std::string_view name) const {
  SymbolId token = TokenNames(contents_->set->lr).find(name);
  if (token == kEndToken) throw Error(Error::Kind::kUsage, "the grammar has no token " + std::string(name));
  return static_cast<TokenId>(token);
}

}  // namespace shiftwork
