#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "inspect/lab/encodings.h"
#include "inspect/lab/layout.h"

namespace shiftwork {
namespace {

std::string speed_with_spread(const LaneSpeed& speed) {
  return fmt::format("{:.1f} ({:.0f}-{:.0f})", speed.tokens_per_second / 1e6, speed.slowest / 1e6, speed.fastest / 1e6);
}

ReportTable comparison_table(const EncodingComparison& comparison) {
  ReportTable table{"lrrrrrrrl",
                    {{"encoding", "bytes", "build ms", "cache lines", "one lane", "best", "lanes", "parse ms", ""}}};
  for (const EncodingFigures& figures : comparison.encodings) {
    table.rows.push_back({figures.name, with_thousands(figures.bytes),
                          fmt::format("{:.1f}", figures.build_seconds * 1e3), with_thousands(figures.cache_lines),
                          speed_with_spread(figures.one_lane), speed_with_spread(figures.best),
                          std::to_string(figures.best.lanes), fmt::format("{:.1f}", figures.parse_seconds * 1e3),
                          figures.on_frontier ? "frontier" : ""});
  }
  return table;
}

std::string comparison_summary(const EncodingComparison& comparison) {
  return fmt::format("{} tokens in {} sentences; every encoding gives the same {} reductions.",
                     with_thousands(comparison.tokens), with_thousands(comparison.sentences),
                     with_thousands(comparison.reductions));
}

std::string comparison_legend(const EncodingComparison& comparison) {
  return fmt::format(
      "Speeds are million tokens per second: the median and the range of {} interleaved runs.\n"
      "On the frontier, no other encoding is both smaller and faster in lanes.\n"
      "`parse ms` is what packing the tables and checking the whole corpus take, from trial runs.",
      comparison.repetitions);
}

std::string recommendation(const EncodingComparison& comparison) {
  return fmt::format("Recommended: {}, the smallest within 3% of the shortest parse.", comparison.recommended);
}

// Maps values to pixels by their logarithm, with a margin at both ends.
class LogAxis {
 public:
  LogAxis(double least, double most, double from, double to)
      : low_(least / 1.5), high_(most * 1.5), from_(from), to_(to) {}

  double operator()(double value) const {
    return from_ + (to_ - from_) * std::log(value / low_) / std::log(high_ / low_);
  }

  std::vector<uint64_t> ticks() const {
    std::vector<uint64_t> values;
    for (uint64_t power = 1; static_cast<double>(power) < high_; power *= 10) {
      for (uint64_t value : {power, 2 * power, 5 * power}) {
        if (static_cast<double>(value) >= low_ && static_cast<double>(value) <= high_) values.push_back(value);
      }
    }
    return values;
  }

 private:
  double low_, high_, from_, to_;
};

std::string short_number(uint64_t value) {
  if (value >= 1'000'000) return with_thousands(value / 1'000'000) + "M";
  return value >= 1000 ? std::to_string(value / 1000) + "k" : std::to_string(value);
}

class SizeSpeedPlot {
 public:
  explicit SizeSpeedPlot(std::vector<EncodingFigures> encodings)
      : by_size_(sorted(std::move(encodings))),
        x_(static_cast<double>(by_size_.front().bytes), static_cast<double>(by_size_.back().bytes), kLeft, kRight),
        y_(speed_of(std::ranges::min(by_size_, {}, speed_of)), speed_of(std::ranges::max(by_size_, {}, speed_of)),
           kBottom, kTop) {}

  std::string svg() const {
    return "<svg viewBox='0 0 900 440' role=img aria-label='Size against speed'>\n" + axes() + points() + "</svg>\n";
  }

 private:
  static constexpr double kLeft = 70, kRight = 780, kTop = 10, kBottom = 390, kLabelHeight = 15, kLetterWidth = 7;

  static double speed_of(const EncodingFigures& figures) { return figures.best.tokens_per_second; }
  static std::vector<EncodingFigures> sorted(std::vector<EncodingFigures> encodings) {
    std::ranges::stable_sort(encodings, {}, &EncodingFigures::bytes);
    return encodings;
  }

  std::string axes() const {
    std::string out;
    for (uint64_t tick : x_.ticks()) {
      out += fmt::format("<path class=grid d='M{0:.0f} {1}V{2}'/><text x={0:.0f} y={3} text-anchor=middle>{4}</text>\n",
                         x_(static_cast<double>(tick)), kTop, kBottom, kBottom + 18, short_number(tick));
    }
    for (uint64_t tick : y_.ticks()) {
      out +=
          fmt::format("<path class=grid d='M{1} {0:.0f}H{2}'/><text x={3} y={0:.0f} dy=4 text-anchor=end>{4}</text>\n",
                      y_(static_cast<double>(tick)), kLeft, kRight, kLeft - 6, short_number(tick));
    }
    return out +
           "<text x=425 y=432 text-anchor=middle>bytes of tables</text>\n"
           "<text transform='translate(14 200) rotate(-90)' text-anchor=middle>tokens per second</text>\n";
  }

  std::string points() const {
    struct Label {
      double right, y;
    };
    std::vector<Label> labels;
    std::string frontier, out;
    for (const EncodingFigures& figures : by_size_) {
      double x = x_(static_cast<double>(figures.bytes)), y = y_(speed_of(figures)), label_y = y;
      auto in_the_way = [&](Label label) { return label.right > x && std::abs(label.y - label_y) < kLabelHeight; };
      while (std::ranges::any_of(labels, in_the_way)) label_y += 3;
      labels.push_back({x + kLetterWidth * static_cast<double>(figures.name.size() + 1), label_y});
      if (figures.on_frontier) frontier += fmt::format("{:.0f},{:.0f} ", x, y);
      out += fmt::format(
          "<g class={}><path d='M{:.0f} {:.0f}V{:.0f}'/><circle cx={:.0f} cy={:.0f} r=5 />"
          "<text x={:.0f} y={:.0f} dy=4>{}</text></g>\n",
          figures.on_frontier ? "best" : "other", x, y_(figures.best.slowest), y_(figures.best.fastest), x, y, x + 9,
          label_y, html_escaped(figures.name));
    }
    return "<polyline points='" + frontier + "'/>\n" + out;
  }

  std::vector<EncodingFigures> by_size_;
  LogAxis x_, y_;
};

constexpr std::string_view kPlotStyle = R"(svg { max-width: 900px; font-size: 13px; fill: #59636e }
.grid { stroke: #e3e6ea } polyline { fill: none; stroke: #0b62c4; stroke-dasharray: 4 4 }
.best { fill: #0b62c4; font-weight: 600 } .best path { stroke: #0b62c4 } .other path { stroke: #59636e }
)";

}  // namespace

std::string comparison_text(const EncodingComparison& comparison) {
  return fmt::format("{}\n\n{}\n{}\n{}\n", comparison_summary(comparison), comparison_table(comparison).text(),
                     comparison_legend(comparison), recommendation(comparison));
}

std::string comparison_html(const EncodingComparison& comparison, std::string_view subject) {
  return html_page(fmt::format("Table encodings: {}", subject), kPlotStyle,
                   fmt::format("<p>{} <b>{}</b></p>\n{}{}<p class=note>{}</p>\n", comparison_summary(comparison),
                               recommendation(comparison), SizeSpeedPlot(comparison.encodings).svg(),
                               comparison_table(comparison).html(), comparison_legend(comparison)));
}

}  // namespace shiftwork
