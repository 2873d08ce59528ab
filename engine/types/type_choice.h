// From a survey's evidence to types.
#pragma once

#include "engine/emit/writers.h"
#include "engine/types/survey.h"

namespace shiftwork {

// What may bring other fields and kinds than a sample saw.
struct SampleExtent {
  bool has_more_records = false, has_more_headers = false, is_selected = false;
};
// The columns of an output without --types auto. named(name) is the type that the user gave one, or null.
Columns columns_as_is(const Survey& sample, SampleExtent extent, bool typed,
                      const std::function<const Field*(const std::string&)>& named);
// Whether a later fraction could make widen() change them.
bool may_widen(const Columns& columns, const Survey& sample);
// Gives the integer columns in which `all` found a fraction the type that the sample would have given them.
void widen(Columns& columns, const Survey& all);

// Of the scalars at a path of --types.
ValueKinds kinds_at(const Evidence& place, std::string_view path);

// For people.
struct FieldReport {
  std::string path, type, example;
  uint64_t nulls = 0;
};

struct InferredTypes {
  Field record;  // a struct, which is open if it has more keys than columns
  // Whether more evidence, of kinds that each field accepts, would leave all types as they are.
  bool can_be_guessed = true;
  std::vector<std::string> unordered_dates;  // the paths of fields that are text only for want of a day above 12
  std::vector<std::string>
      maybe_thousands;  // of floats such as 1.234, where others have a decimal comma, or the reverse
  std::vector<FieldReport> reports;
};
// With `guesses`, each field says which kinds it accepts.
InferredTypes infer_types(const Survey& survey, const TypeContext& context, bool guesses);

}  // namespace shiftwork
