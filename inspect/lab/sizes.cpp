#include "inspect/lab/sizes.h"

#include "engine/packed/folded_tables.h"
#include "inspect/generate/sentence_maker.h"
#include "inspect/lab/layout.h"
#include "tablegen/pack/pack.h"

namespace shiftwork {
namespace {

std::vector<uint16_t> random_sample(const Grammar& grammar) {
  constexpr size_t kTokens = 50'000;
  std::vector<uint16_t> sample;
  try {
    SentenceMaker maker(grammar, std::vector<bool>(grammar.terminal_count), 1);
    while (sample.size() < kTokens) maker.add_random(sample);
  } catch (const Error&) {
    return {};  // even its shortest sentence is too long
  }
  return sample;
}

}  // namespace

std::vector<EncodingSize> encoding_sizes(const Grammar& grammar, const LrTable& lr) {
  std::vector<EncodingSize> sizes;
  for (std::string_view name : table_encoding_names()) {
    std::vector<uint16_t> sample = name == kFoldedEncoding ? random_sample(grammar) : std::vector<uint16_t>();
    sizes.push_back({std::string(name), pack_tables(lr, name, sample)->bytes()});
  }
  return sizes;
}

std::string sizes_text(const std::vector<EncodingSize>& sizes) {
  ReportTable table{"lr", {{"encoding", "bytes"}}};
  for (const EncodingSize& size : sizes) table.rows.push_back({size.name, with_thousands(size.bytes)});
  return "Table sizes\n" + table.text();
}

}  // namespace shiftwork
