#include "inspect/lab/layout.h"

#include <fmt/format.h>

#include <algorithm>

namespace shiftwork {
namespace {

constexpr std::string_view kPageStyle = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1d2329; background: #fff; max-width: 1100px; margin: 2em auto;
       padding: 0 1em }
h1 { font-size: 1.5em; overflow-wrap: anywhere } h2 { font-size: 1.15em; margin-top: 1.8em }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .2em .8em; border-bottom: 1px solid #e3e6ea; vertical-align: top }
.l { text-align: left } .r { text-align: right } .note { color: #59636e }
)";

}  // namespace

std::string ReportTable::text() const {
  std::vector<size_t> widths(alignment.size());
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string out;
  for (const auto& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      std::string padding(widths[i] - row[i].size(), ' ');
      out += "  " + (alignment[i] == 'r' ? padding + row[i] : row[i] + padding);
    }
    out.erase(out.find_last_not_of(' ') + 1) += '\n';
  }
  return out;
}

std::string ReportTable::html() const {
  std::string out = "<table>\n";
  for (const auto& row : rows) {
    out += "<tr>";
    for (size_t i = 0; i < row.size(); ++i) {
      out += fmt::format("<{0} class={1}>{2}</{0}>", &row == rows.data() ? "th" : "td", alignment[i],
                         html_escaped(row[i]));
    }
    out += "</tr>\n";
  }
  return out + "</table>\n";
}

std::string with_thousands(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

double ratio_of(uint64_t part, uint64_t whole) {
  return whole == 0 ? 0 : static_cast<double>(part) / static_cast<double>(whole);
}

std::string percent_of(uint64_t part, uint64_t whole) { return fmt::format("{:.1f}%", 100 * ratio_of(part, whole)); }

std::string html_escaped(std::string_view text) {
  std::string out;
  for (char byte : text) {
    switch (byte) {
      case '&': out += "&amp;"; break;
      case '<': out += "&lt;"; break;
      case '>': out += "&gt;"; break;
      case '"': out += "&quot;"; break;
      default: out += byte;
    }
  }
  return out;
}

std::string html_page(std::string_view title, std::string_view style, std::string_view body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{0}</title><style>{1}{2}</style></head>
<body><h1>{0}</h1>
{3}</body></html>
)",
                     html_escaped(title), kPageStyle, style, body);
}

}  // namespace shiftwork
