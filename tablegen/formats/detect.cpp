#include "tablegen/formats/detect.h"

#include <fmt/core.h>

#include <algorithm>

#include "engine/input/open_source.h"
#include "tablegen/formats/builtin.h"
#include "tablegen/formats/corpus.h"

namespace shiftwork {
namespace {

// Some grammars take almost any text: every word is a bare logfmt key, and every line a CSV row. So a format is tried
// only where at least half the lines, or else the first, show a sign of it.
struct Candidate {
  std::string_view format;
  bool (*sign)(std::string_view line);
  bool first_line_only = false;
};

bool has_any(std::string_view line, std::string_view bytes) { return line.find_first_of(bytes) != line.npos; }
bool opens_json(std::string_view line) { return line.starts_with('{') || line.starts_with('['); }
bool any_line(std::string_view) { return true; }

// Among formats that fit equally well, the earlier wins.
constexpr Candidate kCandidates[] = {
    {"access-log", any_line},
    {"json", opens_json, true},
    {"jsonl", opens_json},
    {"xml", [](std::string_view line) { return line.starts_with('<') && !has_any(line.substr(1, 1), "0123456789"); },
     true},
    {"java-log", any_line},
    {"syslog", [](std::string_view line) { return line.starts_with('<') || line.find(": ") != line.npos; }},
    {"logfmt", [](std::string_view line) { return has_any(line.substr(0, line.find_first_of(" ,;\t")), "="); }},
    {"sql", any_line},
    {"csv", any_line},
};

bool shows_sign(const Candidate& candidate, std::string_view head) {
  size_t lines = 0, signs = 0;
  for (size_t at = 0; (at = head.find_first_not_of(" \t\r\n", at)) != head.npos; ++lines) {
    std::string_view line = head.substr(at, head.find_first_of("\r\n", at) - at);
    if (candidate.first_line_only) return candidate.sign(line);
    signs += candidate.sign(line);
    at += line.size();
  }
  return signs * 2 >= lines;
}

struct Trial {
  std::string format;
  double share = 0;  // of the head's records, or of its bytes if that is less, that parsed
  std::optional<Reject> first_reject;

  bool fits() const { return share > 0.5; }
  // How far it got, for ranking those that do not fit.
  auto closeness() const { return std::pair(share, first_reject ? first_reject->offset : 0); }
};

// Sentences with commas, which a log's lines often are, make no header.
bool is_table(const Input& input) {
  auto is_name = [](const Column& column) {
    return column.name.size() < 200 && std::count(column.name.begin(), column.name.end(), ':') < 2;
  };
  return input.columns.size() > 1 && std::all_of(input.columns.begin(), input.columns.end(), is_name);
}

Trial try_format(const std::string& format, std::string head, const HeaderSettings& header) {
  bool is_cut = head.size() >= kDetectionHeadSize;
  size_t last_line_end = head.find_last_of("\r\n");
  if (is_cut && last_line_end != head.npos && last_line_end > head.size() / 2) head.erase(last_line_end + 1);
  Corpus corpus(format, {{"", head.size(), memory_source(head)}}, {.header = header});
  Trial trial{format};
  if (corpus.tables()->values.columns && !is_table(corpus.open(0))) return trial;

  // A record that fails only near where the head was cut has not failed.
  constexpr size_t kCutZone = 8 << 10;
  uint64_t rejected = 0, rejected_bytes = 0, unfinished = 0;
  RunOptions options{.threads = 1};
  options.on_reject = [&](const Reject& reject) {
    if (is_cut && reject.offset + kCutZone > head.size() &&
        reject.record_offset + reject.record_length + 2 >= head.size()) {
      ++unfinished;
      return;
    }
    if (rejected++ == 0) trial.first_reject = reject;
    rejected_bytes += reject.record_length;
  };
  uint64_t good = corpus.parse(*make_null_writer(), options).accepted + unfinished;
  if (good > 0) trial.share = std::min(1.0 * good / (good + rejected), 1 - 1.0 * rejected_bytes / head.size());
  return trial;
}

Trial best_trial(const std::string& head, const HeaderSettings& header) {
  Trial best;
  for (const Candidate& candidate : kCandidates) {
    if (find_builtin_format(candidate.format) == nullptr || !shows_sign(candidate, head)) continue;
    try {
      Trial trial = try_format(std::string(candidate.format), head, header);
      // A format that mostly fits gives way only to one that is clearly better.
      if (best.fits() ? trial.share > best.share + 0.25 : trial.closeness() > best.closeness()) best = trial;
    } catch (const Error&) {
      continue;  // no header could be read
    }
    if (best.share > 0.75) break;
  }
  return best;
}

}  // namespace

std::optional<std::string> fitting_format(const std::string& head, const HeaderSettings& header) {
  Trial best = best_trial(head, header);
  return best.fits() ? std::optional(best.format) : std::nullopt;
}

std::string choose_format(const std::string& name, const std::string& head, const HeaderSettings& header) {
  Trial best = best_trial(head, header);
  if (best.fits()) return best.format;
  std::string message = "no built-in format fits " + name;
  if (const std::optional<Reject>& reject = best.first_reject) {
    message += fmt::format("; the closest is {}, which fails at line {}, column {}: {}", best.format, reject->line,
                           reject->column, reject->message);
  }
  throw Error(Error::Kind::kUsage,
              message + "\nDescribe its lines with a layout, such as 'pattern:%{time} %{message}'.");
}

}  // namespace shiftwork
