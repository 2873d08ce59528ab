#include "formats/job/record_choice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/base/did_you_mean.h"
#include "engine/query/unpack.h"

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

std::string no_such_field(const std::string& path, const std::vector<std::string>& fields) {
  std::string hint = did_you_mean(path, fields);
  return fmt::format("there is no field '{}'{}", path,
                     hint.empty() ? fmt::format("; there are {}", fmt::join(fields, ", ")) : hint);
}

}  // namespace

bool leads_from_any(const std::string& path, const std::vector<std::string>& fields) {
  return std::ranges::any_of(fields,
                             [&](const std::string& name) { return path == name || path.starts_with(name + "."); });
}

std::shared_ptr<const Where> choose_records(const JobOptions& options, Corpus& corpus, RunOptions& run) {
  if (options.comment) check_comment(options, corpus);
  run.comment = options.comment.value_or("");
  if (!options.where && options.unpack.empty()) return nullptr;

  std::optional<std::vector<std::string>> fields = options.each ? std::nullopt : corpus.field_names(run);
  auto is_unknown = [&](const std::string& path) {
    return fields && !fields->empty() && !leads_from_any(path, *fields);
  };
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
    if (is_unknown(path)) throw Error(Error::Kind::kUsage, "--unpack: " + no_such_field(path, *fields));
    FormatSettings settings = format_settings({.patterns = options.patterns, .on_warning = options.on_warning});
    run.rewrites.push_back(std::make_shared<Unpack>(path, format, load_format_tables(format, settings)));
  }
  if (!options.where) return nullptr;

  auto where = std::make_shared<const Where>(*options.where);
  for (const Where::Field& field : where->fields()) {
    if (is_unknown(field.path)) throw condition_error(*options.where, field.offset, no_such_field(field.path, *fields));
  }
  run.filter = where;
  return where;
}

}  // namespace shiftwork
