#include "formats/detect/detect.h"

#include <fmt/format.h>

#include <cctype>
#include <filesystem>

#include "engine/input/open_source.h"
#include "formats/detect/signs.h"
#include "formats/detect/verdict.h"

namespace shiftwork {
namespace {

const std::string& name_of(const CorpusItem& item) { return item.member ? item.member->name : item.path; }

bool is_empty_head(std::string_view head) { return head.find_first_not_of(" \t\r\n") == std::string_view::npos; }

// A JSON value that fills the head may be the file's only one, or the first of its lines.
bool has_second_line(const Input& input) {
  constexpr uint64_t kFurthestLook = 8 << 20;
  std::string text = read_bytes(*input.source, input.first_offset, kFurthestLook);
  return text.find('{', text.find_first_of("\r\n", text.find('{'))) != std::string::npos;
}

bool is_named_as_table(std::string name) {
  for (char& byte : name) byte = static_cast<char>(std::tolower(static_cast<unsigned char>(byte)));
  std::filesystem::path path = name;
  auto says_table = [](const std::filesystem::path& extension) { return extension == ".csv" || extension == ".tsv"; };
  return says_table(path.extension()) || says_table(path.stem().extension());
}

FormatVerdict judge_input(const Input& input, const std::string& head, Trials& trials) {
  FormatVerdict verdict = judge_head(head, trials);
  if (verdict.format == "json" && head.starts_with('{') && head.find_first_of("\r\n") == head.npos &&
      has_second_line(input)) {
    verdict.format = "jsonl";
  }
  if (!verdict.fits() && is_named_as_table(input.name) && is_faultless_table(head, trials)) return {"csv", 1};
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
  std::string message = fmt::format("no built-in format fits {}: try 'shiftwork parse infer'", name);
  if (verdict.lacks_header) return message + ", or 'shiftwork parse csv --no-header' if its first row is data";
  if (const std::optional<Reject>& reject = verdict.first_reject) {
    message += fmt::format("; the closest is {}, which fails at line {}, column {}: {}", verdict.format, reject->line,
                           reject->column, reject->message);
  }
  return message;
}

// Most files of a folder are alike, and their first lines show it.
bool starts_in_format(const std::string& head, const std::string& format, Trials& trials) {
  constexpr size_t kGlance = 4 << 10;
  size_t line_end = head.rfind('\n', kGlance);
  if (head.size() <= 2 * kGlance || line_end == head.npos) return false;
  FormatVerdict verdict = judge_head(head.substr(0, line_end + 1), trials);
  return verdict.format == format && verdict.share == 1;
}

// Empty if none fits, and the corpus's would make records of it all the same.
std::string format_of_later_input(Corpus& corpus, size_t first, size_t index, Trials& trials) {
  const std::string& usual = corpus.format();
  Input input = corpus.open_text(index, /*keep=*/false);
  std::string head = head_of(input);
  if (input.kind != InputKind::kText || is_empty_head(head) || starts_in_format(head, usual, trials)) return usual;
  FormatVerdict verdict = judge_input(input, head, trials);
  if (!verdict.fits()) {
    // A table may have one column, or no rows.
    auto extension = [&](size_t of) { return std::filesystem::path(name_of(corpus.items()[of])).extension(); };
    bool is_named_alike =
        usual == "csv" && !verdict.lacks_header && extension(index) == extension(first) && !extension(index).empty();
    return takes_any_text(usual) && !is_named_alike ? "" : usual;
  }
  bool are_json = usual.starts_with("json") && verdict.format.starts_with("json");
  return are_json && trials.run(usual, head, /*with_fields=*/false).share >= verdict.share ? usual : verdict.format;
}

// A later pipe may be written only once the inputs before it are through, so it keeps the corpus's format.
void judge_later_inputs(Corpus& corpus, size_t first, Trials& trials) {
  constexpr size_t kMostNamed = 5;
  constexpr const char* kNoRecord =
      "%token NONE /\\0\\0\\0\\0/\n%describe NONE \"a line of a known format\"\n%%\nline : NONE ;";
  std::map<std::string, std::shared_ptr<const TableSet>> others;
  size_t count = 0;
  for (size_t index = first + 1; index < corpus.size(); ++index) {
    if (!can_reopen(corpus.items()[index])) continue;
    std::string format;
    try {
      format = format_of_later_input(corpus, first, index, trials);
    } catch (const Error&) {
      continue;  // the run meets the same fault, and writes the records before it
    }
    if (format == corpus.format()) continue;
    std::shared_ptr<const TableSet>& tables = others[format];
    if (!tables) {
      tables = format.empty() ? compile_format_text(kNoRecord, "auto")
                              : load_format_tables(format, corpus.settings().format);
    }
    corpus.use_format_for(index, format, tables);
    const std::string& name = name_of(corpus.items()[index]);
    if (++count > kMostNamed) continue;
    corpus.settings().format.on_warning(
        format.empty() ? fmt::format("no built-in format fits {}, so its lines are rejected", name)
                       : fmt::format("{} is read as {}, not as {}; name a format to read all files alike", name, format,
                                     corpus.format()));
  }
  if (count > kMostNamed) {
    corpus.settings().format.on_warning(
        fmt::format("{} more files are not read as {}", count - kMostNamed, corpus.format()));
  }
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
      std::string advice = advice_from(corpus, index + 1, trials)
                               .value_or("Describe its lines with a layout, such as 'pattern:%{time} %{message}'.");
      throw Error(Error::Kind::kUsage, refusal(input.name, verdict) + "\n" + advice);
    }
    if (verdict.format == "json-stream" && verdict.records == 1 && Head(head).text().starts_with('[')) {
      corpus.settings().format.on_warning(
          input.name + " is not strict JSON; to json-stream an array is one record, unless --each '*' is given");
    }
    corpus.use_format(verdict.format);
    return judge_later_inputs(corpus, index, trials);
  }
  throw Error(Error::Kind::kUsage, "cannot tell the format of an empty input");
}

}  // namespace shiftwork
