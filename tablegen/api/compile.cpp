#include "shiftwork/compile.h"

#include "engine/api/contents.h"
#include "tablegen/compile/compile.h"
#include "tablegen/reader/reader.h"

namespace shiftwork {
namespace {

Tables compile_with(const Grammar& grammar, const CompileOptions& options) {
  CompileSettings settings;
  if (!options.method.empty()) {
    settings.method = method_named(options.method);
    if (!settings.method) throw Error(Error::Kind::kUsage, "there is no LR construction '" + options.method + "'");
  }
  if (!options.table_encoding.empty()) settings.table_encoding = options.table_encoding;
  std::vector<Diagnostic> warnings;
  Tables tables = publish_tables(compile_grammar(grammar, settings, &warnings));
  for (const Diagnostic& warning : warnings) {
    if (options.on_warning) options.on_warning(grammar.error(warning.where, warning.message).what());
  }
  return tables;
}

}  // namespace

Tables compile_lr(const std::string& source, const CompileOptions& options) {
  return compile_with(read_lr_grammar(source, options.name), options);
}

Tables compile_bison(const std::string& source, const CompileOptions& options) {
  return compile_with(read_bison_grammar(source, options.name), options);
}

}  // namespace shiftwork
