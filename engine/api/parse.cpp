#include <fmt/format.h>

#include <algorithm>

#include "engine/api/borrowed_source.h"
#include "engine/api/contents.h"
#include "engine/api/value_writer.h"
#include "engine/batch/batch.h"
#include "engine/emit/writers.h"
#include "engine/input/decoder.h"
#include "engine/input/members.h"
#include "engine/input/open_source.h"
#include "engine/input/prepare.h"
#include "engine/input/token_file.h"
#include "engine/value/time_format.h"

namespace shiftwork {
namespace {

RunOptions to_run_options(const ParseOptions& options) {
  RunOptions run{.threads = options.threads, .memory = options.memory, .cancel = options.cancel};
  run.limit = options.limit.value_or(run.limit);
  run.max_rejects = options.max_rejects.value_or(run.max_rejects);
  run.max_record_size = options.max_record_size.value_or(run.max_record_size);
  run.max_depth = options.max_depth.value_or(run.max_depth);
  run.block_size = options.block_size.value_or(run.block_size);
  if (options.timezone) run.time.zone = load_time_zone(*options.timezone);
  if (options.on_reject) {
    run.on_reject = [&options](const Reject& reject) { options.on_reject(publish_reject(reject)); };
  }
  return run;
}

ParseStats parse_inputs(size_t count, const InputOpener& open, const ParseOptions& options) {
  std::unique_ptr<RecordWriter> writer = options.on_batch ? make_value_writer(options) : make_null_writer();
  Stats stats = run_batch(count, open, *writer, to_run_options(options));
  return {publish_end(stats),      stats.accepted, stats.rejected,    stats.bytes,
          stats.fast_path_records, stats.threads,  stats.wall_seconds};
}

ParseStats parse_stored(const Tables& tables, const std::string& name, const SourceOpener& open,
                        const ParseOptions& options) {
  const Tables::Contents& contents = tables.contents();
  InputFormat format{.tables = contents.set};
  format.read_header = [&](Input& input) {
    if (contents.read_header == nullptr)
      throw Error(Error::Kind::kUsage, "a grammar with %columns needs open_format()");
    contents.read_header(input, options);
  };
  format.warn = [&](const std::string& message) {
    if (options.on_warning) options.on_warning(message);
  };
  // The default cannot be told from a choice, so it leaves the document its say.
  std::optional<std::string> encoding;
  if (options.input_encoding != ParseOptions{}.input_encoding) encoding = encoding_named(options.input_encoding);
  std::vector<StoredFile> files = files_in(name, open);
  InputOpener opener = [&](size_t index) {
    Input input = prepare_input(files[index].name, files[index].open(), encoding);
    apply_format(input, format);
    return input;
  };
  return parse_inputs(files.size(), opener, options);
}

void check_sentences(std::span<const TokenId> sentences, const LrTable& lr) {
  auto unknown = std::ranges::find_if(sentences, [&](TokenId token) { return token >= lr.terminal_count; });
  if (unknown != sentences.end()) {
    throw Error(Error::Kind::kUsage,
                fmt::format("{} at index {} is no token of the grammar", *unknown, unknown - sentences.begin()));
  }
  if (!sentences.empty() && sentences.back() != kEndOfSentence) {
    throw Error(Error::Kind::kUsage, "the last sentence does not end with kEndOfSentence");
  }
}

}  // namespace

ParseStats parse_file(const Tables& tables, const std::string& path, const ParseOptions& options) {
  return parse_stored(
      tables, input_name(path), [&] { return open_source(path); }, options);
}

ParseStats parse_buffer(const Tables& tables, std::string_view bytes, const ParseOptions& options) {
  return parse_stored(
      tables, "<buffer>", [&] { return std::make_shared<BorrowedSource<char>>(bytes); }, options);
}

ParseStats parse_tokens(const Tables& tables, std::span<const TokenId> sentences, const ParseOptions& options) {
  Input input{.name = "<tokens>", .tables = tables.contents().set, .kind = InputKind::kTokens};
  check_sentences(sentences, input.tables->lr);
  if (token_width(input.tables->lr.terminal_count) == 1) {
    input.source = std::make_shared<BorrowedSource<TokenId>>(sentences);
  } else {
    std::span bytes(reinterpret_cast<const char*>(sentences.data()), sentences.size_bytes());
    input.source = std::make_shared<BorrowedSource<char>>(bytes);
  }
  return parse_inputs(
      1, [&](size_t) { return input; }, options);
}

}  // namespace shiftwork
