#include "formats/types/known_fields.h"

#include <algorithm>

#include "engine/emit/writers.h"
#include "engine/value/record_type.h"

namespace shiftwork {

bool leads_from_any(const std::string& path, const std::vector<std::string>& fields) {
  return std::ranges::any_of(fields,
                             [&](const std::string& name) { return path == name || path.starts_with(name + "."); });
}

std::optional<std::vector<std::string>> known_fields(Corpus& corpus, const RunOptions& run,
                                                     const std::vector<std::string>& paths) {
  std::optional<std::vector<std::string>> fields = run.each.empty() ? corpus.field_names(run) : std::nullopt;
  if (!fields) return std::nullopt;
  auto is_known = [&](const std::string& path) { return leads_from_any(path, *fields); };
  for (size_t i = 1; corpus.tables()->values.columns && i < corpus.size() && !std::ranges::all_of(paths, is_known);
       ++i) {
    // A later pipe may be written only once the earlier ones are through.
    if (!can_reopen(corpus.items()[i])) return std::nullopt;
    RecordType type = make_record_type(corpus.open(i), run.time, run.with_source);
    for (const std::string& name : fixed_field_names(type).value_or(std::vector<std::string>())) {
      if (std::ranges::count(*fields, name) == 0) fields->push_back(name);
    }
  }
  return fields->empty() ? std::nullopt : fields;
}

}  // namespace shiftwork
