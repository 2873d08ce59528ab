#include "tablegen/pack/pack.h"

#include <numeric>

#include "engine/drive/reference_parser.h"
#include "engine/packed/folded_tables.h"
#include "tablegen/pack/matrices.h"

namespace shiftwork {
namespace {

constexpr std::string_view kAutoEncoding = "auto";
constexpr size_t kMaxSmallTableCells = 32 << 10;

// The fastest plain encoding: `dense` while it is small enough to stay in the nearest caches.
std::string_view best_plain_encoding(const LrTable& lr) {
  return size_t{lr.state_count()} * lr.symbol_count() <= kMaxSmallTableCells ? "dense" : "displacement";
}

void count_visits(const LrTable& lr, std::span<const uint16_t> sentence, std::span<const RuleId> reductions,
                  std::vector<uint64_t>& visits) {
  std::vector<StateId> stack{0};
  for (size_t token = 0, reduced = 0; reduced < reductions.size(); ++visits[stack.back()]) {
    Action action = lr.at(stack.back(), sentence[token]);
    if (action.kind() == Action::kShift) {
      ++token;
    } else {
      const LrRule& rule = lr.rules[reductions[reduced++]];
      stack.resize(stack.size() - rule.rhs.size());
      action = lr.at(stack.back(), rule.lhs);
    }
    stack.push_back(action.value());
  }
}

// The start state, then the others by how often the sample's valid sentences enter them.
std::vector<StateId> states_by_heat(const LrTable& lr, std::span<const uint16_t> sample) {
  std::vector<StateId> order(lr.state_count());
  std::iota(order.begin(), order.end(), 0);
  if (sample.empty()) return order;

  std::vector<uint64_t> visits(order.size());
  ReferenceParser parser(lr, UINT32_MAX);
  while (!sample.empty()) {
    std::span sentence(sample.begin(), std::find(sample.begin(), sample.end() - 1, kEndToken) + 1);
    sample = sample.subspan(sentence.size());
    parser.reset();
    auto step = ReferenceParser::Step::kShifted;
    for (size_t i = 0; i < sentence.size() && step == ReferenceParser::Step::kShifted; ++i) {
      step = parser.push(sentence[i]);
    }
    if (step == ReferenceParser::Step::kAccepted) count_visits(lr, sentence, parser.reductions(), visits);
  }
  std::stable_sort(order.begin() + 1, order.end(), [&](StateId a, StateId b) { return visits[a] > visits[b]; });
  return order;
}

Error unknown_encoding(std::string_view name) {
  std::string message = "unknown table encoding '" + std::string(name) + "'; choose from auto";
  for (std::string_view known : table_encoding_names()) message.append(", ").append(known);
  return {Error::Kind::kUsage, message};
}

}  // namespace

std::vector<std::string_view> table_encoding_names() {
  std::vector<std::string_view> names;
  for (const PlainEncoding& encoding : plain_encodings()) names.push_back(encoding.name);
  names.push_back(kFoldedEncoding);
  return names;
}

std::shared_ptr<const PackedTables> pack_tables(const LrTable& lr, std::string_view encoding,
                                                std::span<const uint16_t> sample) {
  bool folded =
      encoding == kFoldedEncoding || (encoding == kAutoEncoding && lr.state_count() <= FoldedImage::kMaxStates);
  const PlainEncoding* layout =
      plain_encoding_named(folded || encoding == kAutoEncoding ? best_plain_encoding(lr) : encoding);
  if (!layout) throw unknown_encoding(encoding);

  Numbering numbers(lr, states_by_heat(lr, sample));
  std::shared_ptr<const PlainTables> plain =
      layout->pack(numbers, action_matrix(lr, numbers), goto_matrix(lr, numbers));
  if (!folded) return plain;
  return make_folded_tables(plain, folds_for(*plain, sample));
}

}  // namespace shiftwork
