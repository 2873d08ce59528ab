#include "tests/fuzz/targets.h"

#include <xxhash.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <map>

#include "engine/api/contents.h"
#include "engine/batch/batch.h"
#include "engine/emit/reject_json.h"
#include "engine/emit/writers.h"
#include "engine/input/open_source.h"
#include "engine/input/token_file.h"
#include "engine/store/table_file.h"
#include "engine/tables/archive.h"
#include "engine/value/json_text.h"
#include "engine/writers/make_writer.h"
#include "tablegen/compile/compile.h"
#include "tablegen/flex/flex.h"
#include "tablegen/pack/pack.h"
#include "tablegen/reader/reader.h"
#include "tablegen/regex/regex.h"
#include "tests/fuzz/job_targets.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

using SharedSet = std::shared_ptr<const TableSet>;

void insist(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "broken: %s\n", what);
  std::abort();
}

// Returns the output and the rejects.
std::string run_engine(Input input, RunOptions options, OutputFormat format) {
  static const TempDir dir;
  std::string rejects;
  options.threads = 1;
  options.on_reject = [&](const Reject& reject) { rejects += reject_json_line(reject); };
  if (input.tables->values.columns) input.columns = {{"a"}, {"b"}, {"c", Conversion::Type::kInt}};
  OutputFile file(dir / "out");
  std::unique_ptr<RecordWriter> writer = make_writer({format}, file);
  run_batch(
      1, [&](size_t) { return input; }, *writer, options);
  writer->finish();
  std::string output = read_file(dir / "out");
  std::filesystem::remove(dir / "out");
  return output + rejects;
}

SharedSet compiled(const Grammar& grammar, std::string_view encoding = "auto") {
  return std::make_shared<const TableSet>(
      compile_grammar(grammar, {.table_encoding = std::string(encoding), .max_states = 2000}));
}

template <Grammar (*kRead)(std::string, std::string)>
bool fuzz_reader(const std::string& input) {
  std::string stored;
  try {
    stored = save_tables(*compiled(kRead(input, "fuzz")));
  } catch (const Error&) {
    return false;
  }
  insist(save_tables(load_tables(stored, "fuzz")) == stored, "tables change when loaded");
  return true;
}

bool fuzz_regex(const std::string& input) {
  auto [pattern, text] = divided(input);
  try {
    RegexPtr regex = parse_regex(pattern, {.textbook = text.size() % 2 == 1});
    Dfa plain = build_dfa(*regex), opposite = build_dfa(*Regex::of(Regex::Kind::kComplement, {regex}));
    insist(plain.matches(text) != opposite.matches(text), "a regex agrees with its complement");
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool fuzz_table_file(const std::string& input) {
  auto [text, body] = divided(input);
  try {
    auto tables = std::make_shared<const TableSet>(load_tables(seal_tables(body), "fuzz"));
    for (OutputFormat format : {OutputFormat::kJsonl, OutputFormat::kTree, OutputFormat::kNone}) {
      run_engine({"fuzz", memory_source(text), tables}, {.block_size = 256, .max_depth = 5000}, format);
    }
    return true;
  } catch (const Error&) {
    return false;
  }
}

// Recomputes the checksums of a file with one chunk, as far as it has room for them.
std::string resealed_tokens(std::string file) {
  constexpr size_t kSizeAt = kTokenFileMagic.size() + 4, kSumAt = kSizeAt + 4, kNamesAt = kSumAt + 8, kFooter = 16;
  if (file.size() < kNamesAt) return file;
  uint32_t size = 0;
  std::memcpy(&size, &file[kSizeAt], sizeof size);
  size_t chunk = kNamesAt + size;
  if (chunk + kFooter > file.size()) return file;
  uint64_t seed = XXH3_64bits_withSeed(&file[kNamesAt], size, 1), length = file.size() - chunk - kFooter;
  std::memcpy(&file[kSumAt], &seed, 8);
  std::memcpy(&file[chunk + length], &length, 8);
  uint64_t sum = XXH3_64bits_withSeed(&file[chunk], length + 8, seed);
  std::memcpy(&file[chunk + length + 8], &sum, 8);
  return file;
}

SharedSet expression_tables() {
  static const SharedSet tables = compiled(read_lr_grammar(read_file("corpora/expression/grammar.lr"), "expression"));
  return tables;
}

bool fuzz_token_file(const std::string& input) {
  SharedSet tables = expression_tables();
  auto run = [&](const RunOptions& options) {
    auto source = open_token_source(memory_source(resealed_tokens(input)), tables->lr, "fuzz");
    return run_engine({"fuzz", source, tables, InputKind::kTokens}, options, OutputFormat::kReductions);
  };
  try {
    insist_same(run({.block_size = 64}), run({.kernel = Kernel::kReference}), "token results differ");
    return true;
  } catch (const Error&) {
    return false;
  }
}

// Null for a bad grammar. Remembers the last few, since many mutations change only the text.
SharedSet remembered_tables(const std::string& source) {
  constexpr size_t kMostRemembered = 64;
  static std::map<std::string, SharedSet> remembered;
  if (remembered.size() > kMostRemembered) remembered.clear();
  auto [entry, is_new] = remembered.try_emplace(source);
  if (!is_new) return entry->second;
  try {
    std::vector<std::string_view> encodings = table_encoding_names();
    return entry->second = compiled(read_lr_grammar(source, "fuzz"), encodings[source.size() % encodings.size()]);
  } catch (const Error&) {
    return nullptr;
  }
}

bool fuzz_promise(const std::string& input) {
  auto [source, text] = divided(input);
  SharedSet tables = remembered_tables(source);
  if (!tables || !tables->lexer) return false;
  RunOptions options{.max_record_size = text.size() % 5 == 0 ? 40U : 100'000U,
                     .max_depth = text.size() % 7 == 0 ? 8U : 5000U};
  OutputFormat format = std::array{OutputFormat::kJsonl, OutputFormat::kNone, OutputFormat::kTree}[text.size() % 3];
  // Records come twice, so that their shapes are cached.
  bool is_one_value = tables->framing.kind == RecordKind::kFile || tables->framing.kind == RecordKind::kElements;
  auto run = [&, &text = text](Kernel kernel, uint64_t block_size) {
    options.kernel = kernel;
    options.block_size = block_size;
    return run_engine({"fuzz", memory_source(is_one_value ? text : text + text), tables}, options, format);
  };
  std::string wanted = run(Kernel::kReference, 1 << 20);
  insist_same(run(Kernel::kAuto, 1 << 20), wanted, "the fast path differs from the reference driver");
  insist_same(run(Kernel::kPortable, 64 + text.size() % 64), wanted, "the block size changes the result");
  // The other outputs need a sample first, which only a job takes.
  const char* other = std::array{"csv", "tsv", "parquet", "reductions"}[text.size() % 4];
  keeps_promise({.tables = publish_tables(*tables), .to = other}, is_one_value ? text : text + text);
  return true;
}

// Small grammars for every kind of %records, each with a text, and the built-in ones with the start of their samples.
std::vector<std::string> grammars_with_samples() {
  std::vector<std::string> seeds{read_file("tests/fixtures/v1/orders.lr").append(kDivider) + "pen 3 * 2\n"};
  for (const auto& entry : std::filesystem::directory_iterator("tests/fuzz/seeds")) {
    seeds.push_back(read_file(entry.path()));
  }
  for (const auto& entry : std::filesystem::recursive_directory_iterator("corpora")) {
    if (entry.path().stem() != "sample") continue;
    std::string grammar = read_file(entry.path().parent_path() / "grammar.lr");
    if (grammar.size() < 3000) seeds.push_back(grammar.append(kDivider) + read_file(entry.path()).substr(0, 400));
  }
  return seeds;
}

std::vector<std::string> grammar_seeds() {
  std::vector<std::string> seeds{read_file("corpora/expression/calculator.lr")};
  for (const std::string& both : grammars_with_samples()) seeds.push_back(divided(both).first);
  return seeds;
}

std::vector<std::string> bison_seeds() {
  return {
      "%{ int x; %}\n%union { int i; }\n%define lr.type ielr\n%code requires { /* } */ }\n%token <i> NUM 300 "
      "\"number\"\n"
      "%left '+' '-'\n%nonassoc '<'\n%precedence NEG\n%type <i> e\n%expect 0\n%start e\n%%\n"
      "e[top]: e[a] '+' { puts(\"}\"); } e | e '<' e | '-' e %prec NEG | \"number\" | error '\\n' | l ;\n"
      "l: %empty | l '\\x41'\n%%\nint main() {}\n"};
}

// A Bison grammar and a scanner. Whatever is read must import as a grammar that numbers its rules alike.
bool fuzz_flex(const std::string& input) {
  auto [parser_source, scanner_source] = divided(input);
  try {
    Grammar parser = read_bison_grammar(parser_source, "fuzz.y");
    FlexScanner scanner = read_flex_scanner(parser, scanner_source, "fuzz.l");
    Grammar imported = read_lr_grammar(imported_grammar(parser, scanner), "fuzz.lr");
    insist(imported.rules.size() == parser.rules.size(), "an import keeps the rules");
    attach_flex_scanner(parser, scanner);
    run_engine({.source = memory_source(input), .tables = compiled(parser)}, {}, OutputFormat::kJsonl);
  } catch (const Error&) {
    return false;
  }
  return true;
}

std::vector<std::string> flex_seeds() {
  return {"%token W N\n%%\ns: %empty | s W | s N | s '+';" + std::string(kDivider) + R"(%{
#define TAKE(t) do { return t; } while (0)
%}
%option stack caseless
%x C
D [[:digit:]]{-}[7]
%%
^#.*$ |
"/*" yy_push_state(C);
<C>{
  "*/" { if (1) yy_pop_state(); }
  <<EOF>> yyterminate();
}
{D}{1,3}/(?s:.) TAKE(N);
[a-z]+ { yymore(); yyless(1); return W; }
. return *yytext;
)"};
}

std::vector<std::string> regex_seeds() {
  std::string divider(kDivider);
  return {R"((?:[^a-c\d]|\u{E9}{2,5})*[[:alpha:]]+\x41?.)" + divider + "xy", "(a|b)*&~(ab)ε|∅" + divider + "a"};
}

std::vector<std::string> table_seeds() {
  std::vector<std::string> seeds;
  std::vector<std::string_view> encodings = table_encoding_names();
  for (const std::string& both : grammars_with_samples()) {
    auto [source, text] = divided(both);
    TableSet tables = *compiled(read_lr_grammar(source, "seed"), encodings[seeds.size() % encodings.size()]);
    tables.source.clear();
    seeds.push_back(text.append(kDivider) + save_tables(tables).substr(kTableHeaderSize));
  }
  return seeds;
}

std::vector<std::string> token_seeds() {
  TokenFileEncoder encoder(expression_tables()->lr);
  std::string head(encoder.add(std::vector<uint16_t>{1, 0, 1, 3, 2, 0, 5, 0}));
  return {head.append(encoder.finish())};
}

}  // namespace

void insist_same(const std::string& got, const std::string& wanted, const char* what) {
  if (got != wanted) std::fprintf(stderr, "got:\n%s\nwanted:\n%s\n", got.c_str(), wanted.c_str());
  insist(got == wanted, what);
}

std::pair<std::string, std::string> divided(const std::string& input) {
  size_t at = std::min(input.find(kDivider), input.size());
  return {input.substr(0, at), input.substr(std::min(at + kDivider.size(), input.size()))};
}

std::span<const FuzzTarget> fuzz_targets() {
  static const FuzzTarget targets[] = {
      {"lr", fuzz_reader<read_lr_grammar>, grammar_seeds},
      {"bison", fuzz_reader<read_bison_grammar>, bison_seeds},
      {"flex", fuzz_flex, flex_seeds},
      {"regex", fuzz_regex, regex_seeds},
      {"lrt", fuzz_table_file, table_seeds},
      {"tok", fuzz_token_file, token_seeds},
      {"promise", fuzz_promise, grammars_with_samples},
      layout_target(),
      where_target(),
      input_target(),
  };
  return targets;
}

}  // namespace shiftwork::test
