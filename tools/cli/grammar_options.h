// A FORMAT or GRAMMAR argument, and the flags that say how to compile it.
#pragma once

#include <memory>

#include "formats/load/format.h"
#include "tools/cli/job_flags.h"

namespace shiftwork::cli {

Option table_encoding_option();

// From whichever of those flags, --records and --record-start the command has. Warnings are printed.
FormatSettings format_settings(const Arguments& arguments);
Grammar load_grammar(const Arguments& arguments, std::string_view name = "GRAMMAR");
std::shared_ptr<const TableSet> load_table_set(const Arguments& arguments, std::string_view name = "GRAMMAR");

void print_grammar_error(const GrammarError& error);

}  // namespace shiftwork::cli
