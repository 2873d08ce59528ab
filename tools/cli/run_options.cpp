#include "tools/cli/run_options.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>

#include "engine/base/kernels.h"
#include "engine/batch/cpu_count.h"
#include "engine/tables/attribute_program.h"
#include "engine/value/time_format.h"
#include "formats/builtin/builtin.h"
#include "formats/corpus/corpus.h"
#include "formats/detect/detect.h"
#include "tablegen/grammar/spelling.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/output_paths.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/reject_report.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

char read_delimiter(const std::string& typed) {
  if (typed == "\\t" || typed == "tab") return '\t';
  if (typed.size() != 1 || typed.find_first_of("\"\r\n") != std::string::npos) {
    throw_usage(fmt::format("--delimiter takes 'tab' or one byte that is no quote or line end, not '{}'", typed));
  }
  return typed[0];
}

Column read_column_type(const std::string& typed) {
  using Type = Conversion::Type;
  const std::vector<std::string> names = {"text", "int", "float", "number", "bool"};
  constexpr std::optional<Type> kTypes[] = {std::nullopt, Type::kInt, Type::kFloat, Type::kNumber, Type::kBool};
  size_t colon = typed.rfind(':');
  if (colon == std::string::npos)
    throw_usage(fmt::format("--types takes a list such as a:int,b:float, not '{}'", typed));
  std::string type = typed.substr(colon + 1);
  auto found = std::find(names.begin(), names.end(), type);
  if (found == names.end()) {
    throw_usage(
        fmt::format("--types knows text, int, float, number and bool, not '{}'{}", type, did_you_mean(type, names)));
  }
  return {typed.substr(0, colon), kTypes[found - names.begin()]};
}

CorpusSettings corpus_settings(const Arguments& arguments) {
  CorpusSettings settings{format_settings(arguments), arguments.text("--input-encoding").value_or("utf-8"),
                          arguments.text("--from") == "names"};
  if (auto delimiter = arguments.text("--delimiter")) settings.header.delimiter = read_delimiter(*delimiter);
  settings.header.has_header = !arguments.has("--no-header");
  settings.header.skip_lines = arguments.number("--skip");
  for (const std::string& list : arguments.all("--types")) {
    for (const std::string& typed : split_at_commas(list)) settings.header.types.push_back(read_column_type(typed));
  }
  return settings;
}

std::optional<uint32_t> whole_number(std::string_view text) {
  uint32_t value = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

void read_shard(const std::string& typed, RunOptions& options) {
  size_t slash = typed.find('/');
  std::optional<uint32_t> part = whole_number(typed.substr(0, slash));
  std::optional<uint32_t> count = slash == std::string::npos ? std::nullopt : whole_number(typed.substr(slash + 1));
  if (!part || !count || *part < 1 || *part > *count) {
    throw_usage(fmt::format("--shard takes K/N with K from 1 to N, not '{}'", typed));
  }
  options.shard = *part - 1;
  options.shard_count = *count;
}

RunOptions read_run_options(const Arguments& arguments) {
  RunOptions options;
  std::optional<uint64_t> threads = arguments.number("-j", 1, 1024);
  options.threads = threads ? *threads : usable_cpu_count();
  options.kernel = kernel_named(arguments.text("--kernel").value_or("auto")).value();
  options.block_size = arguments.number("--block-size", 64).value_or(options.block_size);
  options.max_record_size = arguments.number("--max-record-size", 1).value_or(options.max_record_size);
  options.max_depth = arguments.number("--max-depth", 1).value_or(options.max_depth);
  options.max_rejects = arguments.number("--max-rejects").value_or(kUnlimited);
  options.limit = arguments.number("--limit").value_or(kUnlimited);
  options.with_source = arguments.has("--with-source");
  if (auto shard = arguments.text("--shard")) read_shard(*shard, options);
  if (auto zone = arguments.text("--timezone")) options.time.zone = load_time_zone(*zone);
  options.time.year = arguments.number("--year", 1000, 9997);
  return options;
}

void check_input_flags(const Arguments& arguments, const Corpus& corpus) {
  for (const char* flag : {"--delimiter", "--no-header", "--skip", "--types"}) {
    if (arguments.has(flag) && !corpus.tables()->values.columns) {
      throw_usage(fmt::format("{} is for csv and other grammars with %columns", flag));
    }
  }
  if (arguments.text("--from") == "text" && !corpus.tables()->lexer) {
    throw_usage(fmt::format("--from text needs a lexer, and {} has no token patterns", corpus.format()));
  }
}

// Records that go to the same terminal would run into the bar.
bool shows_progress(const Arguments& arguments) {
  bool records_on_terminal = !arguments.has("-o") && arguments.text("--to") != "none" && isatty(STDOUT_FILENO) != 0;
  return messages_reach_terminal() && !records_on_terminal && !arguments.has("--quiet");
}

void suggest_format(Corpus& corpus) {
  std::optional<std::string> fitting = fitting_format(corpus.first_head());
  if (!fitting || *fitting == corpus.format()) return;
  print_warning(
      fmt::format("most records were rejected; the input looks like '{0}': try 'shiftwork parse {0}'", *fitting));
}

}  // namespace

std::vector<Option> run_options() {
  return {
      {"--from", "KIND", "Read text, or lines of token names", {"text", "names"}},
      {"--input-encoding", "NAME", "utf-8 (default), latin1, cp1252, utf-16le, ...; a byte-order mark wins"},
      {"--records", "KIND", "What a record is, in place of the grammar's %records", {"line", "file"}},
      {"--record-start", "REGEX", "A line whose start does not match continues the previous record"},
      {"--delimiter", "CHAR", "CSV: the delimiter, or 'tab'; default detected"},
      {"--no-header", "", "CSV: the first row is data; the fields are column_1, column_2, ..."},
      {"--skip", "N", "CSV: skip N lines above the header"},
      {"--types", "LIST", "CSV: types of columns, as a:int,b:float,c:bool; the rest stay text"},
      {"--rejects", "FILE", "Write every rejected record there, as JSON lines"},
      {"--max-rejects", "N", "Stop with status 2 at reject N+1"},
      {"--limit", "N", "Stop after N records"},
      {"--max-record-size", "BYTES", "Reject larger records; default 64M"},
      {"--max-depth", "N", "Reject records that need a deeper parser stack; default 10000000"},
      {"-j,--threads", "N", "Threads; default all that the process may use"},
      {"--block-size", "BYTES", "The unit of parallel work; default 256K"},
      {"--kernel", "NAME", "The scanning code", {"auto", "reference", "portable", "avx2", "avx512"}},
  };
}

Run::Run(const Arguments& arguments, std::string_view format, std::string_view files, bool compresses)
    : arguments_(arguments), options_(read_run_options(arguments)) {
  std::string name = arguments.all(format).at(0);
  std::vector<CorpusItem> items =
      list_inputs(arguments.has(files) ? arguments.all(files) : std::vector<std::string>{"-"});
  std::vector<std::string> read_paths;
  read_paths.reserve(items.size() + 1);
  for (const CorpusItem& item : items) read_paths.push_back(item.path);
  if (name != "auto" && find_builtin_format(name) == nullptr) read_paths.push_back(name);
  check_output_paths(arguments, read_paths, compresses);

  corpus_ = std::make_unique<Corpus>(name, std::move(items), corpus_settings(arguments));
  if (name == "auto") print_note("shiftwork: reading the input as " + corpus_->format());
  check_input_flags(arguments, *corpus_);
}

Run::~Run() = default;

const std::shared_ptr<const TableSet>& Run::tables() const { return corpus_->tables(); }

Stats Run::parse(RecordWriter& writer, bool finish_on_error) {
  RejectReport rejects(arguments_.text("--rejects"));
  RunOptions options = options_;
  options.on_reject = [&](const Reject& reject) { rejects.add(reject); };
  Stats stats;
  try {
    std::optional<ProgressBar> bar;
    if (shows_progress(arguments_)) {
      bar.emplace(corpus_->items());
      options.on_progress = [&](const Progress& progress) { bar->update(progress); };
    }
    stats = corpus_->parse(writer, options);
    if (stats.too_many_rejects) rejects.finish();
    stats.saw_invalid_utf8 |= rejects.saw_invalid_utf8();
    advise(stats);
    if (stats.too_many_rejects) {
      throw Error(Error::Kind::kLimit,
                  fmt::format("stopped after {}, at reject {} (--max-rejects {})", counted(stats.accepted, "record"),
                              stats.rejected, options.max_rejects));
    }
  } catch (const Error& error) {
    bool output_failed = error.kind() == Error::Kind::kIo || error.kind() == Error::Kind::kClosedPipe;
    if (finish_on_error && !output_failed) writer.finish();
    throw;
  }
  rejects.finish();
  writer.finish();
  return stats;
}

void Run::advise(const Stats& stats) {
  if (stats.rejected > RejectReport::kShown && !arguments_.has("--rejects")) {
    print_note(fmt::format("... and {}; --rejects FILE keeps them all",
                           counted(stats.rejected - RejectReport::kShown, "more reject")));
  }
  if (stats.saw_invalid_utf8) {
    print_warning(
        "the input has bytes that are not UTF-8, shown in the form \\xE9; name its encoding with --input-encoding");
  }
  if (stats.tokens && tables()->attributes && tables()->attributes->reads_tokens(tables()->lr)) {
    print_warning("the attribute rules read the text of tokens, which token input lacks, so they were not run");
  }
  if (stats.rejected > stats.accepted && !stats.tokens) suggest_format(*corpus_);
}

}  // namespace shiftwork::cli
