// Settles a job's types and columns before its run: reads --types and --null, surveys the input as far as the output
// needs, and puts the steps that check and convert values into the run's options.
//
// Types must fit all records, which takes a pass over them. Where the output can be started over, the first records
// give a guess instead, every later value is held against it as it is converted, and only a wrong guess costs the
// pass. Either way the result is the same.
#pragma once

#include "engine/types/type_choice.h"
#include "engine/types/type_steps.h"
#include "formats/corpus/corpus.h"
#include "formats/types/type_list.h"

namespace shiftwork {

class Typing {
 public:
  enum class Output : uint8_t {
    kNothing,
    kRecords,
    kRows,  // of text
    kBatches,
    kBatchesAgain,  // and it can start over
  };

  // All three outlive it. Like the rest, it throws Error.
  Typing(const JobOptions& options, Corpus& corpus, RunOptions& run);

  // The columns, where the output cannot name them itself.
  std::optional<Columns> settle(Output output);
  // After the guess of settle() has failed.
  Columns settle_from_all();
  // After the run.
  void warn_of_doubts(const Stats& stats) const;

  // For a run that describes the types, in place of settle().
  SurveyOptions prepare_description();
  InferredTypes describe(const Survey& survey);

 private:
  void check_names();
  void settle_times();
  void settle_time(Field& field, const std::string& path);
  void use_step(Field record, bool rewrites);
  SurveyOptions survey_options(std::vector<std::string> paths, bool infers) const;
  // Whether there are more records.
  bool survey_first(Survey& survey);
  void survey_all(Survey& survey, bool only_written);
  void keep_pipes();
  SurveyOptions inference_options() const;
  std::optional<Columns> infer();
  std::optional<Columns> use_inferred(InferredTypes types, bool is_guess);
  std::optional<Columns> use_file(Field record);
  std::optional<Columns> sample_columns(const Field* record);
  void warn(const std::string& message) const;
  bool makes_batches() const { return output_ >= Output::kBatches; }

  const JobOptions& options_;
  Corpus& corpus_;
  RunOptions& run_;
  TypeList list_;
  TypeContext context_;
  Field named_;  // the paths of `list_.named`
  Output output_ = Output::kNothing;
  std::shared_ptr<const TypeStep> step_;  // the last of the run's rewrites
  Columns sampled_;
  InferredTypes inferred_;
};

}  // namespace shiftwork
