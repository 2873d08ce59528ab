#include "formats/job/each_option.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engine/base/did_you_mean.h"
#include "engine/each/advice.h"
#include "engine/each/inner_records.h"
#include "tablegen/brackets/automaton.h"

namespace shiftwork {

void use_inner_records(Corpus& corpus, const std::string& path) {
  std::shared_ptr<const TableSet> whole = corpus.tables();
  // Table files of version 1 have no automaton.
  if (!whole->brackets) {
    auto completed = std::make_shared<TableSet>(*whole);
    completed->brackets = build_bracket_table(*whole);
    whole = completed;
  }
  corpus.use_format(corpus.format(), with_inner_records(whole, path));
}

std::optional<std::string> each_advice(Corpus& corpus, const RunOptions& options, const Stats& stats) {
  constexpr uint64_t kHugeRecord = 1 << 20;
  const TableSet& tables = *corpus.tables();
  if (stats.tokens || options.shard_count > 1 || options.limit == 0 || stats.cancelled || stats.rejected != 0)
    return std::nullopt;
  if (!tables.inner) {
    if (stats.accepted == 0 || stats.accepted > corpus.size() || stats.bytes / stats.accepted < kHugeRecord)
      return std::nullopt;
    if (!tables.values.verbatim && !is_markup(tables)) return std::nullopt;
    std::vector<std::string> paths = paths_of_records(tables, corpus.first_head());
    if (paths.empty()) return std::nullopt;
    return fmt::format("the document is one huge record; {} gives the records inside it", each_flag(paths[0]));
  }
  if (stats.accepted != 0) return std::nullopt;
  const std::string& path = tables.inner->path.text();
  std::vector<std::string> paths = paths_of_records(*tables.inner->whole, corpus.first_head());
  std::string message = fmt::format("--each: '{}' matches nothing", path);
  if (paths.empty()) return message;
  return fmt::format("{}; these do: {}{}", message, fmt::join(paths, ", "), did_you_mean(path, paths));
}

}  // namespace shiftwork
