#include "engine/input/prepare.h"

#include <fmt/format.h>

#include "engine/input/decoder.h"
#include "engine/input/open_source.h"
#include "engine/input/token_file.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr size_t kPeekSize = 1024, kLineEndWindow = 64 << 10, kLongestFirstLine = 16 << 20;
constexpr int kMostCompressionLayers = 4;

struct Signature {
  std::string_view bytes, name;
  size_t offset = 0;

  bool opens(std::string_view head) const { return head.size() > offset && head.substr(offset).starts_with(bytes); }
};

// UTF-32LE comes before UTF-16LE, whose mark starts its own.
constexpr Signature kByteOrderMarks[] = {{kUtf8Mark, "UTF-8"},
                                         {{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                                         {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                                         {"\xFF\xFE", "UTF-16LE"},
                                         {"\xFE\xFF", "UTF-16BE"}};

constexpr Signature kUnreadable[] = {{"1AY&SY", "bzip2 data: pipe it through 'bzip2 -dc'", 4},
                                     {"\xFD\x37zXZ", "xz data: pipe it through 'xz -dc'"},
                                     {"\x04\x22\x4D\x18", "lz4 data: pipe it through 'lz4 -dc'"},
                                     {"PK\x03\x04", "a zip archive or a workbook: unpack it, or save it as CSV"},
                                     {"\xD0\xCF\x11\xE0", "a workbook or another Office file: save it as CSV"},
                                     {{"ustar\0", 6}, "a tar archive: unpack it", 257},
                                     {{"ustar  \0", 8}, "a tar archive: unpack it", 257},
                                     {"PAR1\x15", "a Parquet file, not text"}};

bool is_zstd(std::string_view head) {
  bool skippable_frame = head.size() >= 4 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "\x2A\x4D\x18";
  return skippable_frame || head.starts_with("\x28\xB5\x2F\xFD");
}

// Returns the head of what is inside.
std::string decompress(Input& input) {
  for (int layers = 0; layers <= kMostCompressionLayers; ++layers) {
    std::string head = read_bytes(*input.source, 0, kPeekSize);
    if (!head.starts_with("\x1F\x8B") && !is_zstd(head)) return head;
    input.source = is_zstd(head) ? zstd_source(input.source) : gzip_source(input.source);
  }
  throw Error(Error::Kind::kLimit,
              fmt::format("{} is compressed more than {} times over", input.name, kMostCompressionLayers));
}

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

// As in <?xml version="1.0" encoding="ISO-8859-1"?>. A name that was read as bytes cannot be that of wider units.
std::optional<std::string> encoding_in_declaration(std::string_view head) {
  if (!head.starts_with("<?xml ")) return std::nullopt;
  head = head.substr(0, head.find("?>"));
  size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (quote == std::string_view::npos) return std::nullopt;
  std::string name(head.substr(quote + 1, head.find(head[quote], quote + 1) - quote - 1));
  try {
    name = encoding_named(name);
  } catch (const Error&) {
    return std::nullopt;
  }
  return name.starts_with("UTF") || name.starts_with("UCS") ? std::nullopt : std::optional(name);
}

// Returns where the text starts, and its encoding.
std::pair<size_t, std::string> detect_encoding(std::string_view head, const std::string& declared) {
  for (const Signature& mark : kByteOrderMarks) {
    if (mark.opens(head)) return {mark.bytes.size(), std::string(mark.name)};
  }
  if (auto named = declared == "UTF-8" ? encoding_in_declaration(head) : std::nullopt) return {0, *named};
  if (declared == "UTF-8" || declared == "UTF-16") return {0, unmarked_utf16(head).value_or(declared)};
  return {0, declared};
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

Input prepare_input(std::string name, std::shared_ptr<Source> stored, const std::string& encoding) {
  Input input{.name = std::move(name), .source = std::move(stored)};
  std::string head = decompress(input);
  if (is_token_file(head)) {
    input.kind = InputKind::kTokens;
    return input;
  }
  for (const Signature& signature : kUnreadable) {
    if (signature.opens(head)) throw Error(Error::Kind::kUsage, fmt::format("{} is {}", input.name, signature.name));
  }
  if (auto [start, found] = detect_encoding(head, encoding); found != "UTF-8") {
    input.source = transcoded_source(input.source, start, found);
    head = read_bytes(*input.source, 0, kPeekSize);
  }
  // A tool that does not know the mark keeps it as text, and the next adds another.
  while (std::string_view(head).substr(input.first_offset).starts_with(kUtf8Mark)) {
    input.first_offset += kUtf8Mark.size();
  }
  input.lone_cr = ends_lines_with_cr(*input.source, head);
  return input;
}

}  // namespace shiftwork
