#include "formats/load/flex_lexer.h"

#include "engine/input/open_source.h"

namespace shiftwork {

std::string read_flex_file(const std::string& path) {
  constexpr uint64_t kLargestScanner = 8 << 20;
  std::string source = read_bytes(*open_source(path), 0, kLargestScanner + 1);
  if (source.size() > kLargestScanner) throw GrammarError(path, {}, "a scanner may be 8 MiB at most");
  return source.starts_with("\xEF\xBB\xBF") ? source.substr(3) : source;
}

void apply_flex_lexer(Grammar& grammar, const FormatSettings& settings, const TableSet* stored) {
  if (settings.lexer) {
    if (!grammar.is_bison) {
      throw Error(Error::Kind::kUsage,
                  "--lexer is for a Bison grammar, whose name ends in .y; " + grammar.file + " is none");
    }
    FlexScanner scanner = read_flex_scanner(grammar, read_flex_file(*settings.lexer), *settings.lexer);
    attach_flex_scanner(grammar, scanner);
    for (const std::string& warning : scanner.warnings) settings.on_warning(warning);
  } else if (stored != nullptr && stored->lexer && !stored->lexer->flex_source.empty()) {
    attach_flex_scanner(grammar, read_flex_scanner(grammar, stored->lexer->flex_source, grammar.file));
    grammar.records.kind = stored->framing.kind == RecordKind::kLine ? RecordKind::kLine : RecordKind::kFile;
  }
}

}  // namespace shiftwork
