// A format is tried only where the head shows a sign of it, which keeps `auto` quick. It fits if it reads most of the
// head, and what it read does not speak against it.
#include "formats/detect/verdict.h"

#include "formats/detect/objections.h"
#include "formats/detect/signs.h"

namespace shiftwork {
namespace {

enum Trait : uint8_t {
  kDistinctive = 1,  // its sign alone shows that it came close
  kLenient = 2,      // it takes almost any text, so it must do clearly better than the others
  kOverSyslog = 4,   // its lines may be some of a syslog's, which then has to do only a little better
  kContinued = 8,    // a line that it does not know continues a record, so it may swallow another format's
  kGeneral = 16,     // it reads the start of many programs' lines, so it must do somewhat better than their own formats
};

struct Contender {
  std::string_view format;
  bool (*sign)(const Head&);
  unsigned traits = 0;
  bool (*objection)(const Trial&) = nullptr;
};

bool holds(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }
bool opens_json(std::string_view text) { return text.starts_with('[') || text.starts_with('{'); }
bool is_one_line(std::string_view text) { return text.find_first_of("\r\n") >= text.find_last_not_of(" \t\r\n"); }

// A log's lines may start with a bracket too.
bool looks_like_json(const Head& head) {
  std::string_view text = head.text();
  size_t second = text.find_first_not_of(" \t\r\n", 1);
  if (!opens_json(text) || second == text.npos) return false;
  return holds(text[0] == '{' ? "\"}" : "\"{[]", text.substr(second, 1));
}

bool has_request_time(const Head& head) { return head.some_line_has(" [#/Aaa/9999:| [9999-99-99T"); }
bool has_dash_and_request_time(std::string_view line) { return holds(line, " - ") && has_shape(line, " [#/Aaa/9999:"); }
bool has_level(const Head& head) {
  auto names_level = [](std::string_view line) {
    for (size_t at = 0; at < line.size(); at = std::min(line.find_first_of(" [:|m\t]", at), line.size()) + 1) {
      if (is_level_word(line.substr(at, line.find_first_of("\x1B/|", at) - at))) return true;
    }
    return false;
  };
  return std::ranges::any_of(head.lines(), names_level) || head.some_line_has("FINE|CONFIG|SUCCESS");
}

// Python's usual formats part their fields with more than a space, where java-log would leave the logger unsplit.
bool has_python_rules(const Head& head) {
  return head.some_line_has(" - AAAA - | - AAAAA - | - AAAAAAA - | +9999] [#] [AAAA| -9999] [#] [AAAA") ||
         (!head.lines().empty() &&
          starts_with_shape(head.lines()[0], "AAAA:|AAAAA:|AAAAAAA:|AAAAAAAA:|AAAA     9999-|AAAAA    9999-"));
}

bool starts_like_syslog(std::string_view line) {
  return starts_with_shape(line, "<#>|Aaa # 99:99:99 |Aaa  9 99:99:99 ");
}
bool starts_with_pair(std::string_view line) { return line.find('=') < line.find_first_of(" ,;\t"); }
bool starts_with_label(std::string_view line) {
  return holds(line, "\t") && line.find(':') < line.find('\t') && !starts_with_shape(line, "9");
}

// Among formats that fit equally well, the earlier wins.
constexpr Contender kContenders[] = {
    {"cri", [](const Head& h) { return h.some_line_has(" stdout A| stderr A"); }},
    {"w3c", [](const Head& h) { return holds(h.text(), "#Fields:") || holds(h.text(), "#fields\t"); }},
    {"access-log", [](const Head& h) { return h.most_lines(has_dash_and_request_time); }, kDistinctive},
    {"access-log", has_request_time},
    {"vhost-log", has_request_time},
    {"aws-s3", has_request_time},
    {"aws-elb", [](const Head& h) { return h.some_line_has(":# 9.9|:# - -1|:# -1 ") || h.some_line_starts("tls 9"); }},
    {"aws-vpc", [](const Head& h) { return h.some_line_has(" eni-"); }},
    {"haproxy", [](const Head& h) { return h.some_line_has(":# [99/Aaa/") || holds(h.text(), " haproxy["); },
     kOverSyslog},
    {"cef", [](const Head& h) { return h.some_line_has("CEF:"); }, kOverSyslog},
    {"auditd", [](const Head& h) { return h.some_line_has("=audit(#."); }},
    {"apache-error", [](const Head& h) { return h.some_line_starts("[Aaa Aaa ") || h.some_line_has("] [pid #"); },
     kContinued},
    {"nginx-error", [](const Head& h) { return h.some_line_starts("9999/99/99 99:99:99 [a|nginx: ["); }, kContinued},
    {"postgres",
     [](const Head& h) {
       return h.some_line_has("LOG:  |STATEMENT:  |DETAIL:  |FATAL:  | ERROR:  |:ERROR:  | WARNING:  ");
     },
     kContinued},
    {"mysql-slow", [](const Head& h) { return holds(h.text(), "# User@Host: "); }, kDistinctive},
    {"mysql-slow", [](const Head& h) { return h.lines().size() % 3 == 0 && holds(h.text(), "started with:"); }},
    {"mysql-error",
     [](const Head& h) { return h.some_line_has(" [Note] | [Warning] | [System] | [MY-| # [ERROR] |InnoDB:| mysqld"); },
     kContinued},
    {"redis", [](const Head& h) { return h.some_line_starts("#:A 9|[#] 99 Aaa |#:signal"); },
     kDistinctive | kContinued},
    {"klog", [](const Head& h) { return h.some_line_starts("A# 99:99:99."); }, kDistinctive | kContinued},
    {"json", [](const Head& h) { return h.text().starts_with('['); }},
    {"json",
     [](const Head& h) {
       return opens_json(h.text()) && h.text().size() >= kDetectionHeadSize && is_one_line(h.text());
     }},
    {"jsonl", [](const Head& h) { return looks_like_json(h) && h.lines().size() > 1 && h.most_lines(opens_json); },
     kDistinctive},
    {"jsonl", [](const Head& h) { return h.most_lines(opens_json); }},
    {"json", [](const Head& h) { return h.text().starts_with('{'); }},
    {"json-stream", looks_like_json, kDistinctive},
    {"xml", [](const Head& h) { return h.text().starts_with('<') && !starts_with_shape(h.text(), "<9"); },
     kDistinctive},
    {"python-log", has_python_rules, kContinued | kGeneral},
    {"java-log", has_level, kContinued | kGeneral},
    {"python-log", has_level, kContinued | kGeneral},
    {"sql", [](const Head& h) { return has_shape(h.text(), "SELECT|select|Select"); }},
    {"syslog", [](const Head& h) { return h.most_lines(starts_like_syslog); }, kLenient | kDistinctive,
     speaks_against_syslog},
    {"syslog", [](const Head& h) { return h.some_line_starts("<9|# <9") || h.some_line_has(":99:99"); }, kLenient,
     speaks_against_syslog},
    {"ltsv", [](const Head& h) { return h.most_lines(starts_with_label); }, kLenient},
    {"logfmt", [](const Head& h) { return h.most_lines(starts_with_pair); }, kLenient, speaks_against_logfmt},
    {"csv", [](const Head& h) { return !looks_like_json(h); }, kLenient, speaks_against_table},
};

// What is left of its share, where lines with a time, or nearly all lines, became parts of other records.
double share_of_whole_records(const Trial& trial, const Head& head) {
  constexpr double kMostLinesPerRecord = 10;
  // The trial leaves out the last line of a head that was cut.
  auto records = static_cast<double>(trial.records + (head.text().size() > kDetectionHeadSize / 2));
  return trial.share * std::min({1.0, records / std::max<size_t>(head.timed_lines(), 1),
                                 kMostLinesPerRecord * (records + 1) / head.unindented_lines()});
}

std::string without_comments(std::string_view text, std::string_view prefix) {
  if (prefix.empty()) return std::string(text);
  std::string kept;
  while (!text.empty()) {
    std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
    if (!line.starts_with(prefix)) kept += line;
    text.remove_prefix(line.size());
  }
  return kept;
}

double margin_over(const Contender& leader, const Contender& contender) {
  constexpr double kClearly = 0.25, kSomewhat = 0.15, kALittle = 0.01;
  if ((contender.traits & ~leader.traits & kGeneral) != 0) return kSomewhat;
  if ((contender.traits & kLenient) == 0) return 0;
  return (leader.traits & kOverSyslog) != 0 && contender.format == "syslog" ? kALittle : kClearly;
}

}  // namespace

FormatVerdict judge_head(const std::string& text, Trials& trials) {
  constexpr double kCloseShare = 0.2;
  const std::string uncommented = without_comments(text, trials.header().comment);
  Head head(uncommented);
  FormatVerdict best;
  const Contender* leader = nullptr;
  std::vector<std::string_view> tried;
  for (const Contender& contender : kContenders) {
    double to_beat = best.share + (best.fits() ? margin_over(*leader, contender) : 0);
    if (to_beat >= 1 || std::ranges::count(tried, contender.format) != 0 || !contender.sign(head)) continue;
    Trial trial;
    try {
      trial = trials.run(std::string(tried.emplace_back(contender.format)), text, contender.objection != nullptr);
    } catch (const Error&) {
      continue;  // no header could be read
    }
    if (trials.header().has_header && header_looks_like_data(trial)) {
      best.lacks_header = trial.share == 1 && trial.columns.size() > 2;
      continue;
    }
    if (contender.objection != nullptr && contender.objection(trial)) continue;
    double share = (contender.traits & kContinued) != 0 ? share_of_whole_records(trial, head) : trial.share;
    bool is_close =
        share >= (trial.columns.empty() ? kCloseShare : kLeastFittingShare) || (contender.traits & kDistinctive) != 0;
    if (!is_close || (leader != nullptr && share <= to_beat)) continue;
    best = {std::string(contender.format), share, trial.first_reject, trial.records};
    leader = &contender;
  }
  return best;
}

bool is_faultless_table(const std::string& head, Trials& trials) {
  try {
    Trial trial = trials.run("csv", head, /*with_fields=*/true);
    return trial.share == 1 && !(trials.header().has_header && header_looks_like_data(trial));
  } catch (const Error&) {
    return false;
  }
}

bool takes_any_text(std::string_view format) { return format == "csv" || format == "logfmt" || format == "ltsv"; }

}  // namespace shiftwork
