#include <fmt/format.h>

#include "engine/output/output_file.h"
#include "engine/store/table_file.h"
#include "tablegen/pack/pack.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/run_options.h"
#include "tools/cli/sample_corpus.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

std::shared_ptr<const TableSet> tuned_tables(const Arguments& arguments) {
  constexpr size_t kSampleTokens = 1 << 20;
  Run run(arguments, "GRAMMAR", "--tune");
  CorpusSample sample = read_sample(run, kSampleTokens);
  if (sample.sentences.empty()) throw_usage("the corpus of --tune has no record that the grammar accepts");
  auto tables = std::make_shared<TableSet>(*run.tables());
  tables->packed = pack_tables(tables->lr, tables->packed->encoding(), sample.sentences);
  return tables;
}

int run_compile(const Arguments& arguments) {
  check_output_paths(arguments, arguments.all("GRAMMAR"));
  OutputFile output(arguments.all("-o").back());
  if (output.is_terminal()) throw_usage("tables are not for a terminal: name a file with -o");
  std::shared_ptr<const TableSet> tables;
  try {
    tables = arguments.has("--tune") ? tuned_tables(arguments) : load_table_set(arguments);
  } catch (const ConflictError& error) {
    print_grammar_error(error);
    return kExitRejects;
  }
  std::string bytes = save_tables(*tables);
  output.write(bytes);
  output.finish();
  print_note(
      fmt::format("wrote {} of {} tables, {}", byte_amount(bytes.size()), tables->method, tables->packed->encoding()));
  return kExitOk;
}

const bool compile_registered = add_command({
    "compile",
    "Compile a grammar to tables, which the other commands load at once",
    grammar_options() +
        std::vector<Option>{
            {.names = "-o,--output", .value = "FILE", .help = "The .lrt file to write", .required = true},
            table_encoding_option(),
            {"--tune", "CORPUS", "Fold and lay out the tables for the head of this corpus"},
            {"--from", "KIND", "The corpus is text, or lines of token names", {"text", "names"}},
            {"--records", "KIND", "What a record is, in place of the grammar's %records", {"line", "file"}},
        },
    {
        "shiftwork compile app.lr -o app.lrt",
        "shiftwork compile c11.y --method ielr --table-encoding folded -o c11.lrt",
        "shiftwork compile sql --tune queries.sql -o sql.lrt",
    },
    run_compile,
});

}  // namespace
}  // namespace shiftwork::cli
