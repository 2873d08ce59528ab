#include "engine/each/each_parser.h"

#include "engine/each/element_walker.h"
#include "engine/each/inner_records.h"
#include "engine/each/path_walker.h"
#include "shiftwork/error.h"

namespace shiftwork {

std::unique_ptr<BlockParser> make_each_parser(const BlockContext& context, KeptScanner& kept,
                                              const ParserMaker& make_parser) {
  using Method = InnerRecords::Method;
  const TableSet& tables = *context.input.tables;
  const bool is_text = context.input.kind == InputKind::kText;
  if (!tables.inner) return is_text && is_sequence(tables.framing) ? make_path_walker(context, kept) : nullptr;
  if (context.needs.derivation) {
    throw Error(Error::Kind::kUsage, "--each gives values, which have no tree or reductions of their own");
  }
  if (!is_text && tables.inner->method == Method::kElements) {
    throw Error(Error::Kind::kUsage, "--each finds elements by their names, which token input lacks");
  }
  if (!is_text || tables.inner->method == Method::kExpand) return make_expander(context, make_parser);
  return tables.inner->method == Method::kPath ? make_path_walker(context, kept) : make_element_walker(context, kept);
}

}  // namespace shiftwork
