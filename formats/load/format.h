// From what a user calls a format to its grammar and tables. A format is the name of a built-in, a one-line layout,
// or the path of a .lr grammar, a Bison file or compiled tables.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "shiftwork/job_options.h"
#include "tablegen/compile/compile.h"

namespace shiftwork {

using WarningHandler = std::function<void(const std::string& message)>;

struct FormatSettings {
  CompileSettings compile;
  std::optional<RecordKind> records;        // kLine or kFile, in place of the grammar's %records
  std::optional<std::string> record_start;  // a regex; lines that do not match continue a record
  std::vector<std::string> or_formats;      // for the lines that the format does not fit
  std::vector<std::string> pattern_files;   // for grok:
  std::optional<std::string> lexer;         // the path of a flex file, for a Bison grammar
  WarningHandler on_warning = [](const std::string&) {};
};

FormatSettings format_settings(const JobOptions& options);

// Applies `records` and `record_start`. Throws Error.
void override_records(Grammar& grammar, const FormatSettings& settings);

// Both throw Error. Stored tables serve as they are, unless the settings ask for others.
Grammar load_format_grammar(const std::string& format, const FormatSettings& settings = {});
std::shared_ptr<const TableSet> load_format_tables(const std::string& format, const FormatSettings& settings = {});
// For the text of a .lr grammar. `name` is used in messages.
std::shared_ptr<const TableSet> compile_format_text(const std::string& source, const std::string& name,
                                                    const FormatSettings& settings = {});

}  // namespace shiftwork
