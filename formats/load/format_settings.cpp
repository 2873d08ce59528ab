#include "formats/load/format.h"

namespace shiftwork {

FormatSettings format_settings(const JobOptions& options) {
  FormatSettings settings;
  if (options.method) settings.compile.method = method_named(*options.method);
  settings.compile.max_states = options.max_states.value_or(kDefaultMaxStates);
  settings.compile.table_encoding = options.table_encoding.value_or("auto");
  if (options.records) settings.records = *options.records == "file" ? RecordKind::kFile : RecordKind::kLine;
  settings.record_start = options.record_start;
  settings.lexer = options.lexer;
  settings.or_formats = options.or_formats;
  settings.pattern_files = options.patterns;
  if (options.on_warning) settings.on_warning = options.on_warning;
  return settings;
}

}  // namespace shiftwork
