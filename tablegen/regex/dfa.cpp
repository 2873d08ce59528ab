#include "tablegen/regex/dfa.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

Dfa merge_states(const Dfa& dfa) {
  std::vector<uint32_t> block =
      coarsest_partition(dfa.next, dfa.class_count, {dfa.accepting.begin(), dfa.accepting.end()});
  Dfa merged{block[dfa.start], dfa.class_count, dfa.class_of, {}, {}};
  for (uint32_t state = 0; state < dfa.state_count(); ++state) {
    if (block[state] < merged.state_count()) continue;
    merged.accepting.push_back(dfa.accepting[state]);
    for (uint32_t c = 0; c < dfa.class_count; ++c) merged.next.push_back(block[dfa.next[state * dfa.class_count + c]]);
  }
  return merged;
}

Dfa merge_classes(const Dfa& dfa) {
  auto same_column = [&](uint32_t a, uint32_t b) {
    for (size_t row = 0; row < dfa.next.size(); row += dfa.class_count) {
      if (dfa.next[row + a] != dfa.next[row + b]) return false;
    }
    return true;
  };
  std::vector<uint32_t> kept, renamed;
  for (uint32_t c = 0; c < dfa.class_count; ++c) {
    auto twin = std::find_if(kept.begin(), kept.end(), [&](uint32_t other) { return same_column(c, other); });
    renamed.push_back(twin - kept.begin());
    if (twin == kept.end()) kept.push_back(c);
  }
  Dfa merged{dfa.start, static_cast<uint32_t>(kept.size()), dfa.class_of, {}, dfa.accepting};
  for (uint8_t& c : merged.class_of) c = renamed[c];
  for (size_t row = 0; row < dfa.next.size(); row += dfa.class_count) {
    for (uint32_t c : kept) merged.next.push_back(dfa.next[row + c]);
  }
  return merged;
}

// A byte of each class: a printable one where the class has one.
std::vector<uint8_t> class_examples(const Dfa& dfa) {
  std::vector<uint8_t> examples(dfa.class_count);
  for (int i = 255; i >= 0; --i) {
    auto byte = static_cast<uint8_t>(i + '!');
    examples[dfa.class_of[byte]] = byte;
  }
  return examples;
}

}  // namespace

std::vector<ByteSet> class_members(const Dfa& dfa) {
  std::vector<ByteSet> members(dfa.class_count);
  for (int byte = 0; byte < 256; ++byte) members[dfa.class_of[byte]].set(byte);
  return members;
}

Dfa minimize(const Dfa& dfa) { return merge_classes(merge_states(dfa)); }

Dfa complement(const Dfa& dfa) {
  // The old dead state now accepts, so a new one goes in front.
  Dfa result{dfa.start + 1, dfa.class_count, dfa.class_of, std::vector<uint32_t>(dfa.class_count), {0}};
  for (uint32_t target : dfa.next) result.next.push_back(target + 1);
  for (uint8_t accepts : dfa.accepting) result.accepting.push_back(accepts == 0);
  return minimize(result);
}

Dfa intersect(const Dfa& left, const Dfa& right) {
  Dfa product;
  std::map<std::pair<uint8_t, uint8_t>, uint8_t> classes;
  for (int byte = 0; byte < 256; ++byte) {
    product.class_of[byte] =
        classes.try_emplace({left.class_of[byte], right.class_of[byte]}, classes.size()).first->second;
  }
  product.class_count = classes.size();
  product.next.assign(product.class_count, 0);

  std::vector<std::pair<uint32_t, uint32_t>> pairs{{0, 0}};
  std::unordered_map<uint64_t, uint32_t> numbers;
  auto state_of = [&](uint32_t a, uint32_t b) -> uint32_t {
    if (a == 0 || b == 0) return 0;
    auto [found, is_new] = numbers.try_emplace(uint64_t{a} << 32 | b, pairs.size());
    if (is_new) pairs.emplace_back(a, b);
    if (pairs.size() > kMaxDfaStates) throw RegexError::too_large();
    return found->second;
  };
  product.start = state_of(left.start, right.start);
  std::vector<uint8_t> examples = class_examples(product);
  for (size_t state = 1; state < pairs.size(); ++state) {
    auto [a, b] = pairs[state];
    product.accepting.push_back(left.accepting[a] & right.accepting[b]);
    for (uint8_t byte : examples) product.next.push_back(state_of(left.step(a, byte), right.step(b, byte)));
  }
  return minimize(product);
}

std::optional<std::string> shortest_difference(const Dfa& left, const Dfa& right) {
  Dfa dfa = intersect(left, complement(right));
  if (dfa.start == 0) return std::nullopt;
  std::vector<uint8_t> examples = class_examples(dfa);
  std::sort(examples.begin(), examples.end(), [](uint8_t a, uint8_t b) { return uint8_t(a - '!') < uint8_t(b - '!'); });
  std::vector<std::pair<uint32_t, char>> reached_from(dfa.state_count());
  std::vector<uint32_t> queue{dfa.start};
  size_t head = 0;
  for (; dfa.accepting[queue[head]] == 0; ++head) {
    for (uint8_t byte : examples) {
      uint32_t target = dfa.step(queue[head], byte);
      if (target == 0 || target == dfa.start || reached_from[target].first != 0) continue;
      reached_from[target] = {queue[head], static_cast<char>(byte)};
      queue.push_back(target);
    }
  }
  std::string text;
  for (uint32_t state = queue[head]; state != dfa.start; state = reached_from[state].first) {
    text += reached_from[state].second;
  }
  return std::string(text.rbegin(), text.rend());
}

}  // namespace shiftwork
