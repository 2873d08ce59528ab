#include "formats/job/record_choice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/base/did_you_mean.h"
#include "engine/query/unpack.h"
#include "formats/types/known_fields.h"

namespace shiftwork {
namespace {

void check_comment(const JobOptions& options, const Corpus& corpus) {
  if (options.comment->empty() || options.comment->find_first_of("\r\n") != std::string::npos) {
    throw Error(Error::Kind::kUsage, "--comment takes what such lines start with, as '#'");
  }
  RecordKind kind = corpus.tables()->framing.kind;
  if ((kind != RecordKind::kLine && kind != RecordKind::kStarting && kind != RecordKind::kRow) ||
      options.from == "names") {
    throw Error(
        Error::Kind::kUsage,
        fmt::format("--comment is for records that are lines of text, and those of {} are not; a grammar says %skip",
                    corpus.format()));
  }
}

// Why no record can have it, if that is so.
std::optional<std::string> no_such_field(const std::string& path, Corpus& corpus, const RunOptions& run) {
  std::optional<std::vector<std::string>> fields = known_fields(corpus, run, {path});
  if (!fields || leads_from_any(path, *fields)) return std::nullopt;
  std::string hint = did_you_mean(path, *fields);
  return fmt::format("there is no field '{}'{}", path,
                     hint.empty() ? fmt::format("; there are {}", fmt::join(*fields, ", ")) : hint);
}

}  // namespace

std::shared_ptr<const Where> choose_records(const JobOptions& options, Corpus& corpus, RunOptions& run) {
  if (options.comment) check_comment(options, corpus);
  run.comment = options.comment.value_or("");
  for (const std::string& typed : options.unpack) {
    size_t sign = typed.find('=');
    if (sign == 0 || sign == std::string::npos) {
      throw Error(Error::Kind::kUsage, fmt::format("--unpack takes FIELD=FORMAT, as log=jsonl, not '{}'", typed));
    }
    if (options.to == "tree" || options.to == "reductions") {
      throw Error(Error::Kind::kUsage,
                  fmt::format("--unpack changes fields, which --to {} does not show", *options.to));
    }
    std::string path = typed.substr(0, sign), format = typed.substr(sign + 1);
    if (auto lack = no_such_field(path, corpus, run)) throw Error(Error::Kind::kUsage, "--unpack: " + *lack);
    FormatSettings settings = format_settings({.patterns = options.patterns, .on_warning = options.on_warning});
    run.rewrites.push_back(std::make_shared<Unpack>(path, format, load_format_tables(format, settings)));
  }
  if (!options.where) return nullptr;

  auto where = std::make_shared<const Where>(*options.where);
  for (const Where::Field& field : where->fields()) {
    if (auto lack = no_such_field(field.path, corpus, run)) throw condition_error(*options.where, field.offset, *lack);
  }
  run.filter = where;
  return where;
}

}  // namespace shiftwork
