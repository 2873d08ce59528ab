#include <fmt/format.h>

#include <cmath>

#include "inspect/lab/advice.h"
#include "inspect/lab/profile_report.h"

namespace shiftwork {
namespace {

constexpr std::string_view kProfileStyle = R"(.flame, .flame div { display: flex; min-width: 0 }
.flame .frame { flex: none; flex-direction: column }
.flame span { font-size: 12px; line-height: 19px; text-indent: 4px; white-space: nowrap; overflow: hidden;
              box-shadow: inset -1px -1px #fff }
.flame span:hover { filter: brightness(.85) }
.source { font: 13px/1.5 ui-monospace, monospace; width: 100% }
.source td { border: 0; padding: 0 .6em; white-space: pre-wrap } .source .r { color: #59636e; white-space: nowrap }
.source .unused { background: #e4edf7 } .source tr:target { outline: 2px solid #0b62c4 }
)";

// From pale yellow to orange red.
std::string heat_color(uint64_t count, uint64_t greatest) {
  double heat = std::sqrt(ratio_of(count, greatest));
  return fmt::format("hsl({:.0f} 95% {:.0f}%)", 52 - 40 * heat, 88 - 22 * heat);
}

// The stacks are sorted, so each comes right before those that it is a prefix of.
std::string flame_graph(const LrTable& lr, const Profile& profile) {
  constexpr double kNarrowest = 0.002;
  constexpr size_t kTallest = 100;
  struct Frame {
    SymbolId symbol;
    size_t level;
    uint64_t own, total;
  };
  std::vector<Frame> frames;
  std::vector<size_t> path;
  uint64_t greatest = 0, all = profile.reductions();
  for (const auto& [stack, count] : profile.stacks) {
    path.resize(stack.size());
    path.back() = frames.size();
    frames.push_back({stack.back(), stack.size() - 1, count, 0});
    for (size_t index : path) frames[index].total += count;
    greatest = std::max(greatest, count);
  }

  std::string out = "<div class=flame>";
  std::vector<uint64_t> open{all};
  auto close_to = [&](size_t level) {
    for (; open.size() > level + 1; open.pop_back()) out += "</div></div>";
  };
  for (const Frame& frame : frames) {
    if (ratio_of(frame.total, all) < kNarrowest || frame.level >= kTallest) continue;
    close_to(frame.level);
    out += fmt::format(
        "\n<div class=frame style='width:{0:.3f}%'><span style='background:{1}' title=\"{2}: {3} reductions ({4}), {5} "
        "by its own rules\">{2}</span><div>",
        100 * ratio_of(frame.total, open.back()), heat_color(frame.own, greatest), html_escaped(lr.names[frame.symbol]),
        with_thousands(frame.total), percent_of(frame.total, all), with_thousands(frame.own));
    open.push_back(frame.total);
  }
  close_to(0);
  return out + "</div>\n";
}

std::string shaded_source(const TableSet& tables, const Profile& profile) {
  std::map<uint32_t, uint64_t> counts;
  uint64_t greatest = 0;
  for (RuleId rule = 1; rule < profile.rules.size(); ++rule) {
    greatest = std::max(greatest, counts[tables.lr.rules[rule].line] += profile.rules[rule]);
  }
  std::string out = "<table class=source>\n";
  std::string_view rest = tables.source;
  for (uint32_t number = 1; !rest.empty(); ++number) {
    std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    std::string shade, count;
    if (auto found = counts.find(number); found != counts.end()) {
      count = with_thousands(found->second);
      shade = found->second == 0 ? " class=unused" : " style='background:" + heat_color(found->second, greatest) + "'";
    }
    out += fmt::format("<tr id=L{0}><td class=r>{0}</td><td class=r>{1}</td><td{2}>{3}</td></tr>\n", number, count,
                       shade, html_escaped(line.substr(0, line.find_last_not_of('\r') + 1)));
  }
  return out + "</table>\n";
}

}  // namespace

std::string profile_html(const TableSet& tables, const Profile& profile, size_t top, std::string_view subject) {
  const LrTable& lr = tables.lr;
  std::string body = "<p>";
  for (const std::string& line : profile_summary(lr, profile)) body += line + "<br>\n";
  body += "</p>\n";
  for (const Advice& advice : advise(tables, profile)) {
    body += fmt::format("<p><b>Advice for <a href='#L{0}'>line {0}</a>:</b> {1}</p>\n", lr.rules[advice.rule].line,
                        html_escaped(advice.message));
  }
  body +=
      "<h2>Flame graph</h2>\n<p class=note>A bar is as wide as the reductions within that nonterminal, and redder the "
      "more of them are its own. Point at one for its counts.</p>\n" +
      flame_graph(lr, profile);
  for (const ProfileSection& section : profile_sections(lr, profile, top)) {
    body += "<h2>" + section.title + "</h2>\n" + section.table.html();
  }
  body +=
      "<h2>The grammar</h2>\n<p class=note>Reductions by the rules that start on each line. Blue lines had "
      "none.</p>\n" +
      shaded_source(tables, profile);
  return html_page(fmt::format("Reduction profile: {}", subject), kProfileStyle, body);
}

}  // namespace shiftwork
