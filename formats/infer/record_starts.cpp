// A record starts with a line that has a time, or else a level, where the other records have theirs.
#include <fmt/format.h>

#include <algorithm>

#include "formats/infer/column_finder.h"
#include "formats/infer/header.h"
#include "formats/infer/times.h"

namespace shiftwork::inference {
namespace {

// Stack traces may outnumber the records by far, but then a record stands near the top.
std::optional<Texts> lines_with_sign(Prefixes& prefixes, const Texts& lines, const Texts& flush,
                                     const std::string& sign, size_t reach) {
  constexpr size_t kTop = 12;
  const std::string anywhere =
      fmt::format(R"([^{{]{{0,{0}}}?(?:\{{(?! ?").{{0,{0}}}?)??(?:(?<![0-9A-Za-z])|(?<=^[A-Z]))(?:{1}))", reach, sign);
  Texts signed_lines = prefixes.select(anywhere, flush);
  const std::string level = fmt::format(R"([\[(<]? *(?:{}|[A-Z]) *[\])>]?[ :|,-]*)", kLevelRegex);
  for (const std::string& before : {std::string(" ?"), std::string(R"([^\w\s]{1,3} *)"), level + R"([\[(]?)"}) {
    std::string start = fmt::format("{}(?:{})", before, sign);
    Texts first = prefixes.select(start, lines);
    if (first.empty() || first.size() * 10 < signed_lines.size() * 6) continue;
    bool opens_log = prefixes.count(start, {lines.begin(), lines.begin() + std::min(kTop, lines.size())}) != 0;
    if (first.size() * 10 >= flush.size() * 3 || (opens_log && first.size() > 1 && first.size() * 500 >= lines.size()))
      return first;
  }
  bool opens_log = signed_lines.size() > 2 && signed_lines[0].data() == lines[0].data();
  if (!signed_lines.empty() && signed_lines.size() * 10 >= flush.size() * (opens_log ? 2 : 6)) return signed_lines;
  return std::nullopt;
}

// java.util.logging, for one, puts the level on a second line. Such a header is read as one text.
void join_level_lines(Prefixes& prefixes, const Texts& lines, RecordStarts& starts) {
  const Texts second = prefixes.select(fmt::format("(?:{}): ", kLevelRegex), lines);
  if (second.size() * 10 < starts.lines.size() * 9) return;
  std::map<const char*, size_t> sizes;
  for (std::string_view line : second) sizes[line.data()] = line.size();
  Texts joined;
  for (std::string_view line : starts.lines) {
    auto next = sizes.find(line.data() + line.size() + 1);
    if (next != sizes.end()) joined.emplace_back(line.data(), line.size() + 1 + next->second);
  }
  if (joined.size() * 10 < starts.lines.size() * 9) return;
  starts.continuing -= std::min(starts.continuing, joined.size());
  starts.lines = std::move(joined);
}

}  // namespace

std::vector<RecordStarts> find_record_starts(Prefixes& prefixes, const Texts& lines) {
  using Sign = RecordStarts::Sign;
  const Texts flush = prefixes.select(R"([ \t]{2}|\t|#[ A-Za-z]|##+(?![#<]))", lines, false);
  std::vector<RecordStarts> readings;
  const std::tuple<Sign, std::string, size_t> signs[] = {
      {Sign::kTime, any_time_regex(), 300},
      {Sign::kEpoch, kEpochRegex, 120},
      {Sign::kLevel, fmt::format(R"((?:{})(?:[\]:|>)]|(?<=[A-Z]{{3}})[ \t]))", kLevelRegex), 60}};
  for (const auto& [sign, regex, reach] : signs) {
    std::optional<Texts> found = lines_with_sign(prefixes, lines, flush, regex, reach);
    if (!found) continue;
    // A count of seconds at the line's start is the record's time, whatever other times follow.
    bool epoch_leads = sign == Sign::kTime && prefixes.share(fmt::format(R"(\[?{}[^.])", kEpochRegex), *found) > 0.9;
    if (epoch_leads) readings.push_back({Sign::kEpoch, *found, lines.size() - found->size()});
    readings.push_back({sign, *found, lines.size() - found->size()});
    if (sign == Sign::kTime) join_level_lines(prefixes, lines, readings.back());
  }
  readings.push_back({Sign::kNone, flush, lines.size() - flush.size()});
  return readings;
}

void settle_record_start(Prefixes& prefixes, const RecordStarts& starts, LogLayout& layout) {
  using Sign = RecordStarts::Sign;
  layout.record_start.clear();
  if (!layout.has_message) return;
  Column::Kind kind = starts.sign == Sign::kLevel ? Column::Kind::kLevel : Column::Kind::kTime;
  auto sign = std::ranges::find(layout.columns, kind, &Column::kind);
  if (starts.sign == Sign::kNone || sign == layout.columns.end()) {
    if (starts.continuing != 0) layout.record_start = R"([^ \t]| [^ \t])";
    return;
  }
  // With fields before it, a record that differs in one of them must still not pass for part of a message.
  std::string start = sign->first().opening_regex() + grouped(sign->start);
  if (kind == Column::Kind::kLevel) start += "[^A-Za-z]";
  bool after_level = sign == layout.columns.begin() + 1 && layout.columns[0].kind == Column::Kind::kLevel;
  if (after_level && layout.columns[0].presence == Column::Presence::kAlways && !layout.has_colours) {
    const Piece& level = layout.columns[0].first();
    start = level.opening_regex() + grouped(level.value) + level.closing_regex() + grouped(level.gap.regex) + start;
  } else if (sign != layout.columns.begin() || layout.has_colours) {
    if (starts.continuing == 0) return;
    start = R"(([^ \t\n].*)?)" + grouped(sign->start);
  }
  layout.record_start = (prefixes.count(" ", starts.lines) != 0 ? " ?" : "") + start;
}

}  // namespace shiftwork::inference
