#include "engine/input/prepare.h"

#include <fmt/format.h>

#include "engine/input/decoder.h"
#include "engine/input/members.h"
#include "engine/input/open_source.h"
#include "engine/input/token_file.h"
#include "engine/input/xml_prolog.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr size_t kLineEndWindow = 64 << 10, kLongestFirstLine = 16 << 20;

struct Signature {
  std::string_view bytes, name;
};

// UTF-32LE comes before UTF-16LE, whose mark starts its own.
constexpr Signature kByteOrderMarks[] = {{kUtf8Mark, "UTF-8"},
                                         {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                                         {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                                         {"\xFF\xFE", "UTF-16LE"},
                                         {"\xFE\xFF", "UTF-16BE"}};

constexpr Signature kUnreadable[] = {{"7z\xBC\xAF\x27\x1C", "a 7z archive: unpack it"},
                                     {"Rar!\x1A\x07", "a RAR archive: unpack it"},
                                     {"\xD0\xCF\x11\xE0", "a workbook or another Office file: save it as CSV"},
                                     {"PAR1\x15", "a Parquet file, not text"}};

// In UTF-16, ASCII characters have a zero byte, always on the same side. Runs of NULs have them on both.
std::optional<std::string> unmarked_utf16(std::string_view head) {
  size_t little = 0, big = 0;
  for (size_t i = 0; i + 1 < head.size(); i += 2) {
    little += head[i] != 0 && head[i + 1] == 0;
    big += head[i] == 0 && head[i + 1] != 0;
  }
  size_t more = std::max(little, big), fewer = std::min(little, big);
  if (more < 2 || more < head.size() / 8 || fewer > more / 8) return std::nullopt;
  return little > big ? "UTF-16LE" : "UTF-16BE";
}

// Returns where the text starts, and its encoding if anything says what that is.
std::pair<size_t, std::optional<std::string>> detect_encoding(std::string_view head,
                                                              const std::optional<std::string>& given) {
  for (const Signature& mark : kByteOrderMarks) {
    if (head.starts_with(mark.bytes)) return {mark.bytes.size(), std::string(mark.name)};
  }
  std::optional<std::string> wide =
      !given || given == "UTF-8" || given == "UTF-16" ? unmarked_utf16(head) : std::nullopt;
  return {0, wide ? wide : given};
}

// Where the first line is longer than the window, its end decides.
bool ends_lines_with_cr(Source& source, std::string_view head) {
  if (head.find('\n') != std::string_view::npos) return false;
  for (size_t size = kLineEndWindow; size <= kLongestFirstLine; size *= 4) {
    std::string window = read_bytes(source, 0, size);
    size_t cr = window.find('\r'), lf = window.find('\n');
    if (lf < std::max(kLineEndWindow, cr)) return false;
    if (size_t after = window.find_first_not_of('\r', cr); after != std::string::npos) return after != lf;
    if (window.size() < size) return cr != std::string::npos;
  }
  return false;
}

}  // namespace

Input prepare_input(std::string name, std::shared_ptr<Source> stored, const std::optional<std::string>& encoding) {
  Input input{.name = std::move(name)};
  input.source = decompressed(std::move(stored), input.name);
  std::string head = read_bytes(*input.source, 0, kPeekSize);
  if (is_token_file(head)) {
    input.kind = InputKind::kTokens;
    return input;
  }
  if (is_archive(head)) {
    throw Error(
        Error::Kind::kUsage,
        input.name + " is an archive where a single file is needed: unpack it, or name it as an input of its own");
  }
  for (const Signature& signature : kUnreadable) {
    if (head.starts_with(signature.bytes))
      throw Error(Error::Kind::kUsage, fmt::format("{} is {}", input.name, signature.name));
  }
  auto [start, found] = detect_encoding(head, encoding);
  input.encoding_is_known = found.has_value();
  if (found && found != "UTF-8") {
    input.source = transcoded_source(input.source, start, *found);
    head = read_bytes(*input.source, 0, kPeekSize);
  }
  // A tool that does not know the mark keeps it as text, and the next adds another.
  while (std::string_view(head).substr(input.first_offset).starts_with(kUtf8Mark)) {
    input.first_offset += kUtf8Mark.size();
  }
  input.lone_cr = ends_lines_with_cr(*input.source, head);
  return input;
}

void apply_format(Input& input, const InputFormat& format) {
  const TableSet& tables = *(input.tables = format.tables);
  if (input.kind == InputKind::kTokens) {
    input.source = open_token_source(input.source, tables.lr, input.name);
  } else if (format.token_names || !tables.lexer) {
    input.kind = InputKind::kNames;
  } else if (tables.values.columns) {
    format.read_header(input);
  } else if (reads_xml(tables)) {
    apply_xml_prolog(input, format.warn);
  }
}

}  // namespace shiftwork
