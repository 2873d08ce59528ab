#include "formats/types/typing.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/did_you_mean.h"
#include "engine/emit/selection.h"
#include "engine/input/xml_prolog.h"
#include "engine/types/caster.h"
#include "engine/value/time_reader.h"
#include "formats/types/field_paths.h"
#include "formats/types/known_fields.h"
#include "formats/types/spool.h"

namespace shiftwork {

Typing::Typing(const JobOptions& options, Corpus& corpus, RunOptions& run)
    : options_(options), corpus_(corpus), run_(run), list_(read_type_list(options.types)) {
  if (list_.infers && run.shard_count > 1) {
    throw Error(
        Error::Kind::kUsage,
        "a shard cannot infer types, since it sees only its part; run 'shiftwork schema FORMAT FILE... -o TYPES' "
        "once, and give every shard --types @TYPES");
  }
  check_names();
  if (!options.null.empty()) run.rewrites.push_back(make_null_step(options.null));
  corpus.settle_options(run);
  const ValueSchema& values = corpus.tables()->values;
  bool is_xml = options.each && reads_xml(*corpus.tables());
  context_ = {run.time, values.columns && !corpus.has_several_formats(), values.verbatim && !is_xml, is_xml};
  settle_times();
  for (const Field& field : list_.named) add_path(named_, field.name, field);
}

void Typing::check_names() {
  for (const Field& field : list_.named) {
    std::optional<std::vector<std::string>> known = known_fields(corpus_, run_, {field.name});
    if (!known || leads_from_any(field.name, *known)) continue;
    std::string lacker =
        corpus_.tables()->values.columns ? corpus_.open(0, /*keep=*/true).name + " has no column" : "there is no field";
    throw Error(Error::Kind::kUsage,
                fmt::format("--types: {} '{}'{}", lacker, field.name, did_you_mean(field.name, *known)));
  }
}

void Typing::settle_times() {
  for (Field& field : list_.named) settle_time(field, field.name);
  if (!list_.from_file) return;
  for (Field& field : list_.from_file->children) settle_time(field, field.name);
}

// A `time` is in UTC if a zone is known, and else local. Without a format, the first records tell.
void Typing::settle_time(Field& field, const std::string& path) {
  for (Field& child : field.children) settle_time(child, path + "." + child.name);
  if (!field.format.empty() && format_reader(field.format, run_.time)->never_complete()) {
    throw Error(Error::Kind::kUsage,
                fmt::format("--types: {} of '{}' names no whole date; if it lacks only the year, give --year",
                            type_name(field), path));
  }
  if (field.type != Field::Type::kTime) return;
  bool is_local = !field.format.empty() && TimeReader({field.format}, run_.time).never_complete();
  if (field.format.empty() && !run_.time.zone) {
    Survey sample(survey_options({}, true));
    survey_first(sample);
    ValueKinds kinds = kinds_at(sample.record(), path);
    is_local = (kinds & kUtcTimeKind) == 0 && (kinds & (kLocalTimeKind | kDateKind)) != 0;
  }
  field.type = is_local ? Field::Type::kLocalTime : Field::Type::kUtcTime;
}

void Typing::use_step(Field record, bool rewrites) {
  if (step_) run_.rewrites.pop_back();
  step_.reset();
  context_.is_retyped = rewrites;
  if (record.children.empty() && record.type != Field::Type::kStruct) return;
  TypeContext context = context_;
  context.is_retyped = false;
  run_.rewrites.push_back(step_ = std::make_shared<TypeStep>(std::move(record), context, rewrites));
}

SurveyOptions Typing::survey_options(std::vector<std::string> paths, bool infers) const {
  return {.paths = std::move(paths),
          .infers = infers,
          .is_xml = infers && context_.is_xml,
          .has_several_formats = corpus_.has_several_formats()};
}

bool Typing::survey_first(Survey& survey) {
  Stats stats = corpus_.sample(survey, run_);
  return survey.record().objects >= kSampleRecords || stats.too_many_rejects || stats.cancelled;
}

void Typing::keep_pipes() { corpus_.make_pipes_rereadable(spooled); }

void Typing::survey_all(Survey& survey, bool only_written) {
  keep_pipes();
  RunOptions run = run_;
  if (!only_written && std::exchange(run.filter, nullptr)) run.limit = kUnlimited;
  try {
    corpus_.parse(survey, run);
  } catch (const Error& error) {
    // The real run meets the same fault, and writes the records before it.
    if (error.kind() != Error::Kind::kDamaged) throw;
  }
}

std::optional<Columns> Typing::settle(Output output) {
  output_ = output;
  if (list_.from_file) return use_file(*list_.from_file);
  if (list_.infers && (output != Output::kNothing || run_.filter)) return infer();
  use_step(named_, output != Output::kNothing || run_.filter);
  return sample_columns(nullptr);
}

// Selected fields are inferred by their paths, wherever those lead, and so are the fields that --where reads.
SurveyOptions Typing::inference_options() const {
  SurveyOptions survey = survey_options(options_.select, true);
  if (!run_.filter || survey.paths.empty()) return survey;
  for (std::string& path : run_.filter->paths()) {
    if (std::ranges::count(survey.paths, path) == 0) survey.paths.push_back(std::move(path));
  }
  return survey;
}

std::optional<Columns> Typing::infer() {
  use_step(named_, false);
  Survey sample(inference_options());
  if (!survey_first(sample)) return use_inferred(infer_types(sample, context_, false), false);
  if (output_ == Output::kBatchesAgain) {
    InferredTypes guess = infer_types(sample, context_, true);
    std::optional<Columns> columns = guess.can_be_guessed ? use_inferred(std::move(guess), true) : std::nullopt;
    if (columns && !context_.is_retyped) {
      keep_pipes();
      return columns;
    }
  }
  return settle_from_all();
}

Columns Typing::settle_from_all() {
  if (!list_.infers) {
    Survey all(survey_options(options_.select, false));
    survey_all(all, true);
    widen(sampled_, all);
    sampled_.are_guessed = false;
    return sampled_;
  }
  use_step(named_, false);
  Survey all(inference_options());
  survey_all(all, false);
  return use_inferred(infer_types(all, context_, false), false).value_or(Columns{});
}

std::optional<Columns> Typing::use_inferred(InferredTypes types, bool is_guess) {
  inferred_ = std::move(types);
  Field& record = inferred_.record;
  bool is_reached = !record.open || list_.named.empty();
  Field rules = named_;
  if (options_.select.empty()) {
    is_reached &= overlay(record, named_, makes_batches());
    rules = record;
    for (const Field& step : named_.children) {
      if (std::ranges::count(rules.children, step.name, &Field::name) == 0) rules.children.push_back(step);
    }
  } else {
    for (Field& field : record.children) {
      if (const Field* named = find_path(named_, field.name)) is_reached &= overlay(field, *named, makes_batches());
      add_path(rules, field.name, field);
    }
    record.children.resize(options_.select.size());
  }
  if (makes_batches() && is_reached && !run_.filter) {
    use_step(named_, false);
  } else {
    use_step(std::move(rules), true);
  }
  return Columns{record.children, record.open || (record.children.empty() && makes_batches()), is_guess, context_};
}

std::optional<Columns> Typing::use_file(Field record) {
  bool is_reached = overlay(record, named_, makes_batches());
  for (const Field& step : named_.children) {
    bool is_new = step.type != Field::Type::kAny && find_path(record, step.name) == nullptr &&
                  step.name.find('.') == std::string::npos;
    if (is_new && step.type != Field::Type::kNumber) record.children.push_back(step);
  }
  bool all_are_known =
      std::ranges::all_of(options_.select, [&](const std::string& path) { return find_path(record, path) != nullptr; });
  use_step(record, run_.filter || (makes_batches() ? !is_reached || !all_are_known : output_ != Output::kNothing));
  if (!all_are_known) return sample_columns(&record);
  Columns columns{record.children, record.open || (record.children.empty() && makes_batches()), false, context_};
  if (options_.select.empty()) return columns;
  columns = {.context = context_};
  for (const std::string& path : options_.select) columns.fields.emplace_back(*find_path(record, path)).name = path;
  return columns;
}

// The columns that the first records have. Those that `record` or --types names have that type.
std::optional<Columns> Typing::sample_columns(const Field* record) {
  const ValueSchema& values = corpus_.tables()->values;
  bool names_vary = corpus_.has_several_formats() || (values.columns ? corpus_.size() > 1 : has_varying_fields(values));
  if (!makes_batches() && (output_ != Output::kRows || !options_.select.empty() || !names_vary)) return std::nullopt;
  SurveyOptions survey = survey_options(options_.select, false);
  for (const auto& step : run_.rewrites) std::ranges::copy(step->paths(), std::back_inserter(survey.rewritten));
  Survey sample(survey);
  bool has_more = survey_first(sample);
  auto named_type = [&](const std::string& name) {
    const Field* named = find_path(record != nullptr ? *record : named_, name);
    return named != nullptr && named->type != Field::Type::kAny && named->type != Field::Type::kNumber ? named
                                                                                                       : nullptr;
  };
  SampleExtent extent{has_more, values.columns && corpus_.size() > 1, !options_.select.empty()};
  sampled_ = columns_as_is(sample, extent, makes_batches(), named_type);
  if (!makes_batches()) return sampled_;

  // The batch converts its own columns, so the step need only rewrite what lies inside one, or what --where reads.
  auto is_column = [&](const Field& named) {
    return named.type != Field::Type::kNumber && std::ranges::count(sampled_.fields, named.name, &Field::name) != 0;
  };
  if (record == nullptr && !run_.filter && std::ranges::all_of(list_.named, is_column)) use_step(named_, false);
  sampled_.context = context_;
  if (!has_more || run_.shard_count > 1 || !may_widen(sampled_, sample)) return sampled_;
  if (output_ != Output::kBatchesAgain) return settle_from_all();
  keep_pipes();
  sampled_.are_guessed = true;
  return sampled_;
}

SurveyOptions Typing::prepare_description() {
  use_step(named_, false);
  SurveyOptions survey = survey_options({}, true);
  survey.describes = true;
  return survey;
}

InferredTypes Typing::describe(const Survey& survey) {
  inferred_ = infer_types(survey, context_, false);
  overlay(inferred_.record, named_, true);
  for (FieldReport& report : inferred_.reports) {
    const Field* field = find_path(inferred_.record, report.path);
    if (field != nullptr && !list_.named.empty()) report.type = type_name(*field);
  }
  return inferred_;
}

void Typing::warn(const std::string& message) const {
  if (options_.on_warning) options_.on_warning(message);
}

void Typing::warn_of_doubts(const Stats& stats) const {
  auto is_named = [&](const std::string& path) {
    const Field* named = find_path(named_, path);
    return named != nullptr && named->type != Field::Type::kAny;
  };
  for (const std::string& path : inferred_.maybe_thousands) {
    if (is_named(path)) continue;
    warn(
        fmt::format("'{0}' was read as fractions with three places, but other fields have another decimal mark; if its "
                    "mark groups thousands, keep it as text with --types 'auto,{0}:text'",
                    path));
  }
  for (const std::string& path : inferred_.unordered_dates) {
    if (is_named(path)) continue;
    warn(
        fmt::format("'{0}' stays text, since none of its dates shows whether the day or the month comes first; "
                    "say which, as in --types 'auto,{0}:date(%d/%m/%Y)'",
                    path));
  }
  if (!step_) return;
  const auto& sightings = step_->sightings();
  for (const auto& [path, seen] : sightings) {
    if ((seen & TypeStep::kDecimalPoint) == 0 || (seen & TypeStep::kDecimalComma) == 0) continue;
    warn(
        fmt::format("'{0}' has both decimal commas and points, and 1.234 was read as a fraction; if the points group "
                    "thousands, keep it as text with --types '{0}:text'",
                    path));
  }
  for (const Field& field : list_.named) {
    auto is_it = [&](const auto& sighting) {
      return sighting.first.ends_with(field.name.substr(field.name.rfind('.') + 1));
    };
    if (stats.accepted == 0 || stats.written >= run_.limit || run_.shard_count > 1 ||
        std::ranges::any_of(sightings, is_it))
      continue;
    warn(fmt::format("--types: no record has a field '{}'", field.name));
  }
}

}  // namespace shiftwork
