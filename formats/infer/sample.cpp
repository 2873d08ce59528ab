#include "formats/infer/sample.h"

#include <algorithm>

#include "engine/input/open_source.h"
#include "shiftwork/error.h"

namespace shiftwork::inference {
namespace {

// A pipe must hold all that lies before the last stretch, so the stretches spread over no more than this.
constexpr uint64_t kHorizon = 64 << 20;
constexpr uint64_t kStretches = 24, kStretchSize = 12 << 10, kLongestLine = 256 << 10;
constexpr size_t kMostInputs = 6;

// The lines that start between the offsets.
std::string lines_between(const Input& input, uint64_t begin, uint64_t end, const std::string& comment) {
  const char line_end = input.lone_cr ? '\r' : '\n';
  bool is_head = begin == input.first_offset;
  uint64_t from = is_head ? begin : begin - 1;
  std::string text = read_bytes(*input.source, from, end - from + kStretchSize);
  if (text.find(line_end, end - from - 1) == std::string::npos)
    text = read_bytes(*input.source, from, end - from + kLongestLine);
  std::string lines;
  for (size_t at = is_head ? 0 : std::min(text.find(line_end), text.size()) + 1;
       at < std::min<size_t>(end - from, text.size());) {
    std::string_view line = std::string_view(text).substr(at, text.find(line_end, at) - at);
    at += line.size() + 1;
    line = line.substr(0, line.find_last_not_of(std::string_view("\r\0", 2)) + 1);
    line.remove_prefix(std::min(line.find_first_not_of('\0'), line.size()));
    if (comment.empty() || !line.starts_with(comment)) lines.append(line).push_back('\n');
  }
  return lines;
}

}  // namespace

std::vector<std::string> take_sample(Corpus& corpus, const std::string& comment) {
  std::vector<std::string> stretches;
  const size_t inputs = std::min(corpus.size(), kMostInputs);
  for (size_t i = 0; i < corpus.size() && (i < inputs || stretches.empty()); ++i) {
    Input input = corpus.open_text(i < inputs ? i * corpus.size() / inputs : i, /*keep=*/true);
    if (input.kind == InputKind::kTokens)
      throw Error(Error::Kind::kUsage, input.name + " holds tokens: name its format");
    const uint64_t first = input.first_offset, count = kStretches / inputs;
    const uint64_t size = std::max(input.source->length_up_to(first + kHorizon / inputs), first) - first;
    const bool is_whole = size <= count * kStretchSize;
    for (uint64_t n = 0; size != 0 && n < (is_whole ? 1 : count); ++n) {
      uint64_t begin = first + (is_whole ? 0 : n * (size - kStretchSize) / (count - 1));
      std::string lines = lines_between(input, begin, begin + (is_whole ? size : kStretchSize), comment);
      if (lines.find_first_not_of(" \t\n") != std::string::npos) stretches.push_back(std::move(lines));
    }
  }
  if (stretches.empty()) throw Error(Error::Kind::kUsage, "cannot tell the format of an empty input");
  return stretches;
}

}  // namespace shiftwork::inference
