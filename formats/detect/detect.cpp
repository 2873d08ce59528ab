#include "formats/detect/detect.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/input/open_source.h"
#include "formats/corpus/corpus.h"

namespace shiftwork {
namespace {

// A format is tried only where the head shows a sign of it. Some grammars take almost any text, as every word is a
// bare logfmt key and every line a CSV row; these are `lenient`, and must do clearly better than the others.
struct Candidate {
  std::string_view format;
  bool (*sign)(std::string_view head);  // given without leading blanks
  bool lenient = false;
};

bool most_lines(std::string_view head, bool (*holds)(std::string_view line)) {
  size_t lines = 0, holding = 0;
  for (size_t at = 0; (at = head.find_first_not_of(" \t\r\n", at)) != std::string_view::npos; ++lines) {
    std::string_view line = head.substr(at, head.find_first_of("\r\n", at) - at);
    holding += holds(line);
    at += line.size();
  }
  return holding * 2 >= lines;
}

bool no_sign_needed(std::string_view /*head*/) { return true; }
bool opens_array(std::string_view text) { return text.starts_with('['); }
bool opens_object(std::string_view text) { return text.starts_with('{'); }
bool opens_json(std::string_view text) { return opens_array(text) || opens_object(text); }
bool opens_tag(std::string_view text) { return text.starts_with('<') && text.find_first_of("0123456789") != 1; }
bool starts_with_pair(std::string_view line) { return line.find('=') < line.find_first_of(" ,;\t"); }

// After an ISO time, which any log may start with, the tag must be the second word at the latest.
bool has_syslog_tag(std::string_view line) {
  size_t colon = line.find(": ");
  if (colon == std::string_view::npos) return line.starts_with('<');
  return line[0] > '9' || std::count(line.begin(), line.begin() + colon, ' ') <= (line.find('T') == 10 ? 2 : 3);
}

// Among formats that fit equally well, the earlier wins.
constexpr Candidate kCandidates[] = {
    {"access-log", no_sign_needed},
    {"json", opens_array},
    {"jsonl", [](std::string_view head) { return most_lines(head, opens_json); }},
    {"json", opens_object},
    {"json-stream", opens_json},
    {"xml", opens_tag},
    {"java-log", no_sign_needed},
    {"sql", no_sign_needed},
    {"syslog",
     [](std::string_view head) {
       return most_lines(head, has_syslog_tag) || most_lines(head.substr(0, head.find('\n')), has_syslog_tag);
     },
     true},
    {"logfmt", [](std::string_view head) { return most_lines(head, starts_with_pair); }, true},
    {"csv", no_sign_needed, true},
};

struct Trial {
  std::string format;
  double share = 0;  // of the head's records, or of its bytes if that is less, that parsed
  std::optional<Reject> first_reject;

  bool fits() const { return share > 0.5; }
  // How far it got, for ranking those that do not fit. A token that never ends may have started anywhere.
  auto closeness() const {
    bool got_far = first_reject && !first_reject->message.starts_with("the text ends inside");
    return std::pair(share, got_far ? first_reject->offset : 0);
  }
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
  std::string_view text = std::string_view(head).substr(std::min(head.find_first_not_of(" \t\r\n"), head.size()));
  Trial best;
  for (const Candidate& candidate : kCandidates) {
    double to_beat = best.share + (candidate.lenient && best.fits() ? 0.25 : 0);
    if (to_beat >= 1 || !candidate.sign(text)) continue;
    try {
      Trial trial = try_format(std::string(candidate.format), head, header);
      if (best.fits() ? trial.share > to_beat : trial.closeness() > best.closeness()) best = trial;
    } catch (const Error&) {
      continue;  // no header could be read
    }
  }
  return best;
}

}  // namespace

std::optional<std::string> fitting_format(const std::string& head, const HeaderSettings& header) {
  Trial best = best_trial(head, header);
  return best.fits() ? std::optional(best.format) : std::nullopt;
}

namespace {

// A folder often starts with notes about its data. Going on to read those as CSV or logfmt would make records of prose.
std::optional<std::string> advice_from(Corpus& corpus, size_t first) {
  constexpr size_t kMostTried = 8;
  for (size_t index = first; index < std::min(corpus.size(), first + kMostTried); ++index) {
    if (!can_reopen(corpus.items()[index])) continue;
    try {
      Input input = corpus.open_text(index, /*keep=*/false);
      if (auto format = fitting_format(head_of(input), corpus.settings().header)) {
        return fmt::format("{} fits {}: name only the files of that format.", input.name, *format);
      }
    } catch (const Error&) {
      continue;  // it must not hide the fault that is being explained
    }
  }
  return std::nullopt;
}

std::string choose_format(const std::string& name, const std::string& head, const HeaderSettings& header,
                          const std::function<std::optional<std::string>()>& advice) {
  Trial best = best_trial(head, header);
  if (best.fits()) return best.format;
  std::string message = "no built-in format fits " + name;
  if (const std::optional<Reject>& reject = best.first_reject) {
    message += fmt::format("; the closest is {}, which fails at line {}, column {}: {}", best.format, reject->line,
                           reject->column, reject->message);
  }
  throw Error(
      Error::Kind::kUsage,
      message + "\n" + advice().value_or("Describe its lines with a layout, such as 'pattern:%{time} %{message}'."));
}

}  // namespace

void detect_format(Corpus& corpus) {
  for (size_t index = 0; index < corpus.size(); ++index) {
    Input input = corpus.open_text(index, /*keep=*/true);
    if (input.kind == InputKind::kTokens)
      throw Error(Error::Kind::kUsage, input.name + " holds tokens: name its format");
    std::string head = head_of(input);
    if (head.find_first_not_of(" \t\r\n") == std::string::npos) continue;
    return corpus.use_format(
        choose_format(input.name, head, corpus.settings().header, [&] { return advice_from(corpus, index + 1); }));
  }
  throw Error(Error::Kind::kUsage, "cannot tell the format of an empty input");
}

}  // namespace shiftwork
