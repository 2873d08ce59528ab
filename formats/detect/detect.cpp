#include "formats/detect/detect.h"

#include <fmt/format.h>

#include "engine/input/open_source.h"
#include "formats/detect/verdict.h"

namespace shiftwork {
namespace {

bool is_empty_head(std::string_view head) { return head.find_first_not_of(" \t\r\n") == std::string_view::npos; }

// A JSON value that fills the head may be the file's only one, or the first of its lines.
bool has_second_line(const Input& input) {
  constexpr uint64_t kFurthestLook = 8 << 20;
  std::string text = read_bytes(*input.source, input.first_offset, kFurthestLook);
  return text.find('{', text.find_first_of("\r\n", text.find('{'))) != std::string::npos;
}

FormatVerdict judge_input(const Input& input, const std::string& head, Trials& trials) {
  FormatVerdict verdict = judge_head(head, trials);
  if (verdict.format == "json" && head.starts_with('{') && head.find_first_of("\r\n") == head.npos &&
      has_second_line(input)) {
    verdict.format = "jsonl";
  }
  return verdict;
}

// A folder often starts with notes about its data.
std::optional<std::string> advice_from(Corpus& corpus, size_t first, Trials& trials) {
  constexpr size_t kMostTried = 8;
  for (size_t index = first; index < std::min(corpus.size(), first + kMostTried); ++index) {
    if (!can_reopen(corpus.items()[index])) continue;
    try {
      Input input = corpus.open_text(index, /*keep=*/false);
      if (FormatVerdict verdict = judge_input(input, head_of(input), trials); verdict.fits()) {
        return fmt::format("{} fits {}: name only the files of that format.", input.name, verdict.format);
      }
    } catch (const Error&) {
      continue;  // it must not hide the fault that is being explained
    }
  }
  return std::nullopt;
}

std::string refusal(const std::string& name, const FormatVerdict& verdict) {
  std::string message = "no built-in format fits " + name;
  if (verdict.lacks_header) return message + "; it may be a table without a header: try 'csv --no-header'";
  if (const std::optional<Reject>& reject = verdict.first_reject) {
    message += fmt::format("; the closest is {}, which fails at line {}, column {}: {}", verdict.format, reject->line,
                           reject->column, reject->message);
  }
  return message;
}

}  // namespace

std::optional<std::string> fitting_format(const std::string& head, const HeaderSettings& header) {
  Trials trials(header);
  FormatVerdict verdict = judge_head(head, trials);
  return verdict.fits() ? std::optional(verdict.format) : std::nullopt;
}

void detect_format(Corpus& corpus) {
  Trials trials(corpus.settings().header);
  for (size_t index = 0; index < corpus.size(); ++index) {
    Input input = corpus.open_text(index, /*keep=*/true);
    if (input.kind == InputKind::kTokens)
      throw Error(Error::Kind::kUsage, input.name + " holds tokens: name its format");
    std::string head = head_of(input);
    if (is_empty_head(head)) continue;
    FormatVerdict verdict = judge_input(input, head, trials);
    if (!verdict.fits()) {
      std::optional<std::string> advice = advice_from(corpus, index + 1, trials);
      throw Error(
          Error::Kind::kUsage,
          fmt::format("{}\n{}", refusal(input.name, verdict),
                      advice.value_or("Let 'shiftwork parse infer' find its fields, or describe its lines with a "
                                      "layout, such as 'pattern:%{time} %{message}'.")));
    }
    return corpus.use_format(verdict.format);
  }
  throw Error(Error::Kind::kUsage, "cannot tell the format of an empty input");
}

}  // namespace shiftwork
