// A time is a weekday, a date, a joint, a clock and a zone, each of a few forms. One regex finds them all, and the
// forms that it saw give the token's regex and its formats. Where a date can be read in several orders, the sample must
// rule out all but one, or the time stays as typed.
#include "formats/infer/times.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "engine/value/record.h"
#include "engine/value/time_reader.h"
#include "formats/layouts/layout.h"

namespace shiftwork::inference {
namespace {

// In `shape`, Y is a year of four digits, N a number of one or two, M a month's name and D one digit.
struct DateForm {
  std::string_view shape;
  std::vector<std::string_view> orders;
};

const std::vector<DateForm>& date_forms() {
  static const std::vector<DateForm> kForms = {
      {"Y-N-N", {"%F"}},
      {"Y/N/N", {"%Y/%m/%d"}},
      {"Y.N.N", {"%Y.%m.%d"}},
      {"Y:N:N", {"%Y:%m:%d"}},
      {"Y-M-N", {"%Y-%b-%d"}},
      {"Y/M/N", {"%Y/%b/%d"}},
      {"Y M N", {"%Y %b %d"}},
      {"Y年N月N日", {"%Y年%m月%d日"}},
      {"Y N N", {"%Y %m %d"}},
      {"Y_N_N", {"%Y_%m_%d"}},
      {"Y-DDD", {"%Y-%j"}},
      {"N/M/Y", {"%d/%b/%Y"}},
      {"N-M-Y", {"%d-%b-%Y"}},
      {"N M Y", {"%d %b %Y"}},
      {"NMY", {"%d%b%Y"}},
      {"M N, Y", {"%b %d, %Y"}},
      {"M N Y", {"%b %d %Y"}},
      {"M-N-Y", {"%b-%d-%Y"}},
      {"M/N/Y", {"%b/%d/%Y"}},
      {"N.N.Y", {"%d.%m.%Y"}},
      {"N/N/Y", {"%m/%d/%Y", "%d/%m/%Y"}},
      {"N-N-Y", {"%m-%d-%Y", "%d-%m-%Y"}},
      {"N N Y", {"%m %d %Y", "%d %m %Y"}},
      {"N-M-N", {"%d-%b-%y", "%y-%b-%d"}},
      {"N/M/N", {"%d/%b/%y", "%y/%b/%d"}},
      {"N/N/N", {"%m/%d/%y", "%d/%m/%y", "%y/%m/%d"}},
      {"N-N-N", {"%m-%d-%y", "%d-%m-%y", "%y-%m-%d"}},
      {"N.N.N", {"%d.%m.%y", "%y.%m.%d"}},
      {"M N", {"%b %e"}},
      {"M-N", {"%b-%d"}},
      {"N M", {"%d %b"}},
      {"N-M", {"%d-%b"}},
      {"N/N", {"%m/%d", "%d/%m"}},
      {"N-N", {"%m-%d", "%d-%m"}},
      {"N.N", {"%m.%d", "%d.%m"}},
      {"DDDDDDDD", {"%Y%m%d"}},
      {"DDDDDD", {"%y%m%d"}},
      {"DDDD", {"%m%d"}},
  };
  return kForms;
}

// The strict form finds a date; the other keeps the grammar short and its automaton small.
std::string date_regex(std::string_view shape, bool strict) {
  constexpr std::string_view kMonths =
      "(?i:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(?i:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?";
  if (shape == "DDDD" && strict) return "(?:0[1-9]|1[012])[0-3][0-9]";
  if (shape == "DDDDDD" && strict) return "[0-9][0-9](?:0[1-9]|1[012])[0-3][0-9]";
  if (shape == "DDDDDDDD" && strict) return "(?:19|20)[0-9][0-9][01][0-9][0-3][0-9]";
  if (shape.starts_with('D')) return fmt::format("[0-9]{{{}}}", shape.size());
  std::string regex;
  for (char c : shape) {
    switch (c) {
      case 'Y': regex += strict ? "(?:19|20)[0-9][0-9]" : "[0-9]+"; break;
      case 'N': regex += strict ? "[0-9][0-9]?" : "[0-9]+"; break;
      case 'M': regex += strict ? kMonths : "[A-Za-z]+"; break;
      case 'D': regex += "[0-9]"; break;
      case ' ': regex += " +"; break;
      default: regex += literal_regex({&c, 1});
    }
  }
  return regex;
}

enum TimeGroup : size_t { kWeekday = 1, kDate, kJoint, kClock, kLoneClock, kFraction, kHalfDay, kZone, kLateYear };

struct TimeShape {
  std::string start, regex;
  std::vector<std::string> formats;  // one for each order of the date
};

const DateForm& form_of(Prefixes& prefixes, std::string_view date) {
  for (const DateForm& form : date_forms()) {
    if (prefixes.count(date_regex(form.shape, true) + "$", {date}) != 0) return form;
  }
  return date_forms()[0];
}

class ShapeWriter {
 public:
  void add(std::string_view regex, std::string_view format) {
    shape_.regex += regex;
    for (std::string& known : shape_.formats) known += format;
  }

  void add_date(const DateForm& form, std::string_view joint) {
    std::string before = shape_.formats[0];
    shape_.formats.clear();
    for (std::string_view order : form.orders) shape_.formats.push_back(before + std::string(order));
    shape_.regex += date_regex(form.shape, false);
    bool is_blank = !joint.empty() && joint.find_first_not_of(' ') == std::string_view::npos;
    add(is_blank ? " +" : literal_regex(joint), is_blank || joint == "\t" ? " " : joint);
  }

  void add_clock(std::string_view clock, bool of_twelve) {
    std::string hour = of_twelve ? "%I" : "%H";
    size_t first = clock.find_first_not_of("0123456789");
    if (first == std::string_view::npos) {
      add("[0-9]{6}", hour + "%M%S");
    } else {
      std::string_view mark = clock.substr(first, 1);
      std::string part = literal_regex(mark) + "[0-9]+";
      add("[0-9]+" + part, fmt::format("{}{}%M", hour, mark));
      if (clock.size() > 5 || clock.rfind(mark) != first) add(part, fmt::format("{}%S", mark));
    }
    shape_.start = shape_.regex;
  }

  void add_zone(std::string_view zone) {
    std::string space = zone.starts_with(' ') ? " " : "";
    zone.remove_prefix(space.size());
    size_t sign = zone.find_first_of("+-");
    if (zone == "Z" || sign == 0) {
      add(space + "(Z|[+-][0-9:]*[0-9])", space + "%z");
      if (zone.find(' ') != std::string_view::npos) add(" [A-Z]+", " %Z");
    } else if (sign != std::string_view::npos) {
      add(fmt::format("{}{}[+-][0-9:]*[0-9]", space, zone.substr(0, sign)),
          fmt::format("{}{}%z", space, zone.substr(0, sign)));
    } else {
      add(space + "[A-Z]+", space + "%Z");
    }
  }

  TimeShape finish() {
    for (std::string& format : shape_.formats) {
      if (size_t at = format.find("%H:%M:%S"); at != std::string::npos) format.replace(at, 8, "%T");
    }
    return shape_;
  }

 private:
  TimeShape shape_{.formats = {""}};
};

TimeShape shape_of(Prefixes& prefixes, const Texts& parts) {
  ShapeWriter writer;
  if (!parts[kWeekday].empty()) {
    bool comma = parts[kWeekday].find(',') != std::string_view::npos;
    writer.add(comma ? "[A-Za-z]+, +" : "[A-Za-z]+ +", comma ? "%a, " : "%a ");
  }
  if (!parts[kDate].empty()) writer.add_date(form_of(prefixes, parts[kDate]), parts[kJoint]);
  writer.add_clock(parts[parts[kDate].empty() ? kLoneClock : kClock], !parts[kHalfDay].empty());
  if (parts[kFraction].starts_with(':')) {
    // Where it is not padded, ":6" means six thousandths, which no format says.
    writer.add(":[0-9]+", parts[kFraction].size() < 4 ? ":?" : ":%f");
  } else {
    writer.add(parts[kFraction].starts_with(',') ? "([.,][0-9]+)?" : R"((\.[0-9]+)?)", "");
  }
  if (!parts[kHalfDay].empty())
    writer.add(parts[kHalfDay][0] == ' ' ? " [AaPp][Mm]" : "[AaPp][Mm]", parts[kHalfDay][0] == ' ' ? " %p" : "%p");
  if (!parts[kZone].empty()) writer.add_zone(parts[kZone]);
  if (!parts[kLateYear].empty()) writer.add(" [0-9]+", " %Y");
  return writer.finish();
}

size_t readable_count(const std::string& format, const Texts& times) {
  TimeReader reader({format}, {});
  return std::ranges::count_if(times, [&](std::string_view time) {
    std::string padded = std::string(time) + std::string(kPadding, '\0');
    return reader.check({padded.data(), time.size()});
  });
}

void add_once(std::vector<std::string>& texts, const std::string& text) {
  if (std::ranges::find(texts, text) == texts.end()) texts.push_back(text);
}

}  // namespace

const std::string& any_time_regex() {
  static const std::string kRegex = [] {
    std::vector<std::string> dates;
    for (const DateForm& form : date_forms()) dates.push_back(date_regex(form.shape, true));
    constexpr std::string_view kHour = "(?:2[0-3]|[01]?[0-9])", kSixty = "[0-6]?[0-9]";
    constexpr std::string_view kZones =
        "UTC|GMT|[ECMPAN][SD]T|[CEWM]ES?T|BST|IST|JST|KST|MSK|HKT|SGT|AK[SD]T|HST|A[ECW][SD]T|NZ[SD]T|BRT|SAST|ICT|WIB";
    return fmt::format(
        "((?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)(?:s?day|nesday|rsday|urday)?,? +)?"
        R"((?:({0})( +|, ?| - | at | @ | ?\| ?|[-T:_@/;.\t]|(?<=[0-9]{{8}})))"
        R"(({1}:{2}:{2}|{1}\.[0-5][0-9]\.[0-5][0-9]|{1}-[0-5][0-9]-[0-5][0-9]|)"
        R"((?:2[0-3]|[01][0-9])[0-5][0-9][0-5][0-9]|{1}:[0-5][0-9](?!:[0-9]))|)"
        R"(({1}:[0-5][0-9](?::[0-6][0-9]|(?= ?[AP]M\b))))(?![0-9]))"
        R"((\.[0-9]+|,(?:[0-9]{{3}}){{1,3}}(?![0-9])|:[0-9]{{1,6}}(?![0-9]|:[0-9]))?( ?[AaPp][Mm]\b)?)"
        R"((Z| Z\b| ?[+-][01][0-9]:?[0-5][0-9](?![0-9])(?: (?:{3})\b)?|[+-][01][0-9]\b| ?(?:UTC|GMT)[+-][01]?[0-9](?::?[0-5][0-9])?\b| ?(?:{3})\b)?)"
        R"(((?(1) (?:19|20)[0-9][0-9]\b(?![-/.][0-9])|(?!)))?)",
        fmt::join(dates, "|"), kHour, kSixty, kZones);
  }();
  return kRegex;
}

std::optional<TimeSpelling> spell_times(Prefixes& prefixes, const Texts& texts) {
  // Times that differ only in their digits and names have one shape.
  std::map<std::string, TimeShape> by_outline;
  std::map<std::vector<std::string>, std::pair<std::vector<const TimeShape*>, Texts>> by_formats;
  const PcrePattern& any_time = prefixes.pattern(any_time_regex());
  for (std::string_view text : texts) {
    std::span<const size_t> at;
    if (any_time.search(text, at) != PcrePattern::Outcome::kMatch) continue;
    Texts parts;
    for (size_t i = 0; i < at.size(); i += 2) {
      parts.push_back(at[i] == PcrePattern::kUnset ? "" : text.substr(at[i], at[i + 1] - at[i]));
    }
    std::string outline(parts[0]);
    std::ranges::replace_if(
        outline, [](char c) { return c >= '0' && c <= '9'; }, '0');
    auto [found, is_new] = by_outline.try_emplace(outline);
    if (is_new) found->second = shape_of(prefixes, parts);
    auto& [shapes, times] = by_formats[found->second.formats];
    if (is_new) shapes.push_back(&found->second);
    times.push_back(parts[0]);
  }
  if (by_formats.empty()) return std::nullopt;

  TimeSpelling spelling;
  std::vector<std::string> regexes, starts, formats;
  bool converts = true;
  for (const auto& [orders, seen] : by_formats) {
    for (const TimeShape* shape : seen.first) {
      add_once(regexes, shape->regex);
      add_once(starts, shape->start);
    }
    std::vector<std::string> fitting;
    for (const std::string& format : orders) {
      if (readable_count(format, seen.second) * 100 >= seen.second.size() * 99)
        fitting.push_back(grammar_string(format));
    }
    spelling.has_open_order |= orders.size() > 1;
    if (fitting.size() > 1) {
      spelling.doubt = fmt::format("the order of the date is unclear, so it stays text; it may be time({})",
                                   fmt::join(fitting, ") or time("));
    }
    converts = converts && fitting.size() == 1;
    if (converts) add_once(formats, fitting[0]);
  }
  // PCRE2 takes the first that matches, and the lexer the longest.
  std::ranges::stable_sort(regexes, std::greater(), &std::string::size);
  spelling.regex = fmt::format("{}", fmt::join(regexes, "|"));
  spelling.start = fmt::format("{}", fmt::join(starts, "|"));
  if (converts) spelling.conversion = fmt::format("time({})", fmt::join(formats, ", "));
  return spelling;
}

std::optional<TimeSpelling> spell_epochs(Prefixes& prefixes, const Texts& texts) {
  Texts epochs = prefixes.groups(kEpochRegex, texts);
  if (epochs.empty()) return std::nullopt;
  if (epochs[0].starts_with('@')) return TimeSpelling{"@[0-9a-f]+", "@4000"};
  size_t digits = std::min(epochs[0].find('.'), epochs[0].size());
  std::string whole = fmt::format("[0-9]{{{}}}", digits);
  if (digits == 10) return TimeSpelling{whole + R"((\.[0-9]+)?)", whole, R"(time("%s"))"};
  return TimeSpelling{whole, whole, "int"};
}

}  // namespace shiftwork::inference
