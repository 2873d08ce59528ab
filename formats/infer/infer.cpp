// The steps: take a sample, find the lines that start records, find and name their columns, write the grammar, and
// parse the sample with it. Only that last step is trusted for how well it fits.
#include "formats/infer/infer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "engine/input/open_source.h"
#include "formats/builtin/builtin.h"
#include "formats/detect/detect.h"
#include "formats/infer/grammar_text.h"
#include "formats/infer/header.h"
#include "formats/infer/sample.h"
#include "formats/infer/times.h"
#include "formats/infer/trial.h"

namespace shiftwork {
namespace inference {
namespace {

// The sample's lines that are not blank, without their colour codes.
class SampleLines {
 public:
  explicit SampleLines(const std::vector<std::string>& stretches) {
    constexpr size_t kMostLines = 3000, kLongestLine = 4 << 10;
    size_t coloured = 0, total = 0;
    for (const std::string& stretch : stretches) total += std::ranges::count(stretch, '\n');
    const size_t step = total / kMostLines + 1;
    size_t number = 0;
    for (std::string_view text : stretches) {
      for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1)) {
        std::string_view line = text.substr(0, std::min(end, kLongestLine));
        if (line.find_first_not_of(" \t") == std::string_view::npos || number++ / 16 % step != 0) continue;
        coloured += line.substr(0, 48).find('\x1B') != std::string_view::npos;
        lines.push_back(line.find('\x1B') == std::string_view::npos ? line : without_colours(line));
      }
    }
    has_colours = coloured * 5 > lines.size();
  }

  Texts lines;
  bool has_colours = false;

 private:
  std::string_view without_colours(std::string_view line) {
    std::string& plain = plain_lines_.emplace_back(line);
    for (size_t at = 0; (at = plain.find("\x1B[", at)) != std::string::npos;) {
      plain.erase(at, std::min(plain.find_first_not_of("0123456789;", at + 2), plain.size()) + 1 - at);
    }
    return plain;
  }

  std::deque<std::string> plain_lines_;
};

struct Draft {
  LogLayout layout;
  std::string grammar;
  std::shared_ptr<const TableSet> tables;
  SampleFit fit;
};

std::vector<std::string> field_names(const TableSet& tables) {
  std::vector<std::string> names;
  names.reserve(tables.values.record_members.size());
  for (const ValueSchema::Member& member : tables.values.record_members)
    names.push_back(tables.values.names[member.name]);
  return names;
}

// The lexer may choose otherwise than the search did, or need too many states. A shorter header then does better.
std::optional<Draft> best_draft(Prefixes& prefixes, const RecordStarts& starts, LogLayout layout,
                                const std::vector<std::string>& sample) {
  constexpr int kMostDrafts = 5;
  constexpr double kGoodShare = 0.98, kWorthAField = 0.02;
  std::optional<Draft> best;
  for (int i = 0; i < kMostDrafts; ++i) {
    Draft draft{layout};
    settle_record_start(prefixes, starts, draft.layout);
    name_columns(prefixes, draft.layout);
    draft.grammar = write_grammar(draft.layout);
    try {
      draft.tables = compile_format_text(draft.grammar, "the inferred grammar");
      draft.fit = try_on_sample(draft.tables, sample);
      bool is_fast = draft.tables->scan != nullptr;
      if (!best || draft.fit.share() > best->fit.share() + kWorthAField || (is_fast && !best->tables->scan))
        best = draft;
      if (is_fast && (draft.fit.share() >= kGoodShare || draft.fit.rejected <= 1)) break;
    } catch (const GrammarError&) {
      draft.tables = nullptr;
    }
    if (layout.has_quoted_rows) break;
    auto is_anchor = [](const Column& column) { return column.kind <= Column::Kind::kLevel; };
    auto anchors = static_cast<size_t>(layout.columns.rend() -
                                       std::find_if(layout.columns.rbegin(), layout.columns.rend(), is_anchor));
    size_t size = layout.columns.size() - std::max<size_t>(1, (layout.columns.size() - anchors) / 3);
    while (size > 0 && layout.columns[size - 1].closer != 0) --size;
    if (size < std::max<size_t>(anchors, 1)) break;
    layout.columns.resize(size);
    layout.has_message = true;
  }
  return best && best->fit.share() >= 0.5 ? best : std::nullopt;
}

// The formats for one program know its fields better than inference can. The general ones may leave some in the
// message.
bool builtin_serves(const std::string& name, const std::optional<Draft>& draft, const std::vector<std::string>& sample,
                    bool may_have_header_row) {
  if (!draft) return true;
  if (name == "csv") return may_have_header_row;
  constexpr std::string_view kNotByLines[] = {"json", "jsonl", "json-stream", "xml", "sql", "w3c"};
  if (std::ranges::find(kNotByLines, name) != std::end(kNotByLines)) return true;
  std::shared_ptr<const TableSet> tables = load_format_tables(name);
  SampleFit fit = try_on_sample(tables, sample);
  if (fit.share() < draft->fit.share() - 0.02) return false;
  // What the built-in format leaves unsplit beyond the draft, in bytes for each record.
  const double excess = (static_cast<double>(fit.unsplit_bytes) - static_cast<double>(draft->fit.unsplit_bytes)) /
                        static_cast<double>(fit.accepted);
  if (name == "access-log" || name == "vhost-log") return excess <= 4 || draft->fit.share() < fit.share();
  if (name != "java-log" && name != "syslog" && name != "python-log") return true;
  if (std::ranges::any_of(draft->layout.columns, &Column::has_open_order)) return false;
  std::vector<std::string> known = field_names(*tables);
  for (const std::string& field : field_names(*draft->tables)) {
    bool may_be_dropped = name == "java-log" || field == "level";
    if (may_be_dropped && std::ranges::find(known, field) == known.end()) return false;
  }
  // A logger that only a few records have is the first word of their message.
  bool splits_a_few = name == "python-log" && excess < 0 && excess > -4;
  return fit.accepted >= draft->fit.accepted && excess <= 1 && !splits_a_few;
}

InferredFormat publish_draft(const Draft& draft, const RecordStarts& starts, const FormatSettings& settings) {
  constexpr size_t kLongestExample = 110;
  InferredFormat format;
  uint64_t records = draft.fit.accepted + draft.fit.rejected, permille = draft.fit.accepted * 1000 / records;
  std::string share = fmt::format("fits {}% of the {} record{} sampled", static_cast<double>(permille) / 10, records,
                                  records == 1 ? "" : "s");
  // Lines that fit nothing may have passed for the rest of a message.
  if (draft.layout.has_message && starts.continuing > starts.lines.size())
    share += fmt::format(", in which {}% of the lines continue a message",
                         starts.continuing * 100 / (starts.continuing + starts.lines.size()));
  format.grammar = fmt::format("// An inferred grammar. It {}. One starts\n//   {}\n{}", share,
                               comment_text(starts.lines[0], kLongestExample), draft.grammar);
  format.summary =
      fmt::format("inferred the fields {}; the grammar {}", fmt::join(field_names(*draft.tables), ", "), share);
  format.tables = compile_format_text(format.grammar, "the inferred grammar", settings);
  for (const Column& column : draft.layout.columns) {
    if (format.doubt.empty() && !column.doubt.empty())
      format.doubt = fmt::format("{}: {}", column.first().name, column.doubt);
  }
  return format;
}

}  // namespace
}  // namespace inference

InferredFormat infer_format(Corpus& corpus, const std::string& comment) {
  using namespace inference;
  const std::vector<std::string> sample = take_sample(corpus, comment);
  const SampleLines text(sample);
  Prefixes prefixes;
  RecordStarts starts;
  std::optional<Draft> draft;
  std::optional<LogLayout> rows = find_quoted_rows(prefixes, sample);
  for (RecordStarts& reading : find_record_starts(prefixes, text.lines)) {
    starts = std::move(reading);
    if (rows && !starts.lines.empty() &&
        (draft = best_draft(prefixes, starts, *std::exchange(rows, std::nullopt), sample)))
      break;
    std::optional<LogLayout> layout = find_layout(prefixes, starts);
    if (!layout) continue;
    layout->has_colours = text.has_colours;
    if ((draft = best_draft(prefixes, starts, std::move(*layout), sample))) break;
  }
  std::optional<std::string> builtin = fitting_format(corpus.first_head(), corpus.settings().header);
  bool starts_with_record = starts.sign != RecordStarts::Sign::kNone && starts.lines[0].data() == text.lines[0].data();
  bool may_have_header_row = !starts_with_record && text.lines[0].find("  | ") == std::string_view::npos;
  if (builtin && builtin_serves(*builtin, draft, sample, may_have_header_row)) {
    return {.builtin = *builtin,
            .grammar = std::string(find_builtin_format(*builtin)->source),
            .summary = "reading the input as " + *builtin};
  }
  if (draft) return publish_draft(*draft, starts, corpus.settings().format);
  throw Error(Error::Kind::kUsage,
              fmt::format("found no structure that the lines of {} share: no time, no level and no columns\n"
                          "Describe them with a layout, such as 'regex:(?<key>\\w+): (?<message>.*)'.",
                          input_name(corpus.items()[0].path)));
}

}  // namespace shiftwork
