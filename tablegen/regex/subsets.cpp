// The subset construction, over classes of bytes that no edge tells apart.
#include <algorithm>
#include <string>
#include <unordered_map>
#include <utility>

#include "tablegen/regex/nfa.h"
#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

// Bounds time and memory where the subsets are few but large.
constexpr size_t kMaxSubsetWork = 1'000 * size_t{kMaxDfaStates};

std::vector<ByteSet> byte_classes(const std::vector<ByteSet>& sets) {
  std::vector<ByteSet> classes{~ByteSet()};
  for (const ByteSet& set : sets) {
    for (size_t i = classes.size(); i-- > 0;) {
      ByteSet inside = classes[i] & set;
      if (inside.none() || inside == classes[i]) continue;
      classes[i] ^= inside;
      classes.push_back(inside);
    }
  }
  // In order of their first bytes, so that states are numbered as a reader would meet them.
  ByteSet placed;
  for (size_t byte = 0, next = 0; next < classes.size(); ++byte) {
    if (placed[byte]) continue;
    auto holder = std::find_if(classes.begin(), classes.end(), [&](const ByteSet& members) { return members[byte]; });
    std::swap(*holder, classes[next]);
    placed |= classes[next++];
  }
  return classes;
}

class SubsetBuilder {
 public:
  explicit SubsetBuilder(const Nfa& nfa) : nfa_(nfa), classes_in_(nfa.byte_sets.size()), seen_(nfa.edges.size()) {
    std::vector<ByteSet> classes = byte_classes(nfa.byte_sets);
    dfa_.class_count = classes.size();
    for (uint32_t c = 0; c < classes.size(); ++c) {
      for (size_t byte = 0, left = c == 0 ? 0 : classes[c].count(); left > 0; ++byte) {
        if (!classes[c][byte]) continue;
        dfa_.class_of[byte] = c;
        --left;
      }
      for (size_t set = 0; set < classes_in_.size(); ++set) {
        if ((nfa.byte_sets[set] & classes[c]).any()) classes_in_[set].push_back(c);
      }
    }
    dfa_.next.assign(dfa_.class_count, 0);
  }

  Dfa build() && {
    dfa_.start = state_of({nfa_.start});
    std::vector<Subset> targets(dfa_.class_count);
    for (size_t state = 1; state < subsets_.size(); ++state) {
      for (uint32_t member : *subsets_[state]) {
        for (Nfa::Edge edge : nfa_.edges[member]) {
          if (edge.bytes == Nfa::kEmptyMove) continue;
          for (uint32_t c : classes_in_[edge.bytes]) targets[c].push_back(edge.target);
        }
      }
      for (uint32_t c = 0; c < dfa_.class_count; ++c) {
        dfa_.next.push_back(c > 0 && targets[c] == targets[c - 1] ? dfa_.next.back() : state_of(targets[c]));
      }
      for (Subset& target : targets) target.clear();
    }
    return std::move(dfa_);
  }

 private:
  using Subset = std::u32string;  // a sequence of numbers that comes with a hash

  // Sets `closure_` to what empty moves reach from `seeds`, in order.
  void close(const Subset& seeds) {
    ++visit_;
    closure_.clear();
    auto reach = [&](uint32_t state) {
      if (std::exchange(seen_[state], visit_) != visit_) closure_.push_back(state);
    };
    for (uint32_t seed : seeds) reach(seed);
    for (size_t done = 0; done < closure_.size();) {
      for (Nfa::Edge edge : nfa_.edges[closure_[done++]]) {
        if (edge.bytes == Nfa::kEmptyMove) reach(edge.target);
      }
    }
    std::sort(closure_.begin(), closure_.end());
  }

  uint32_t state_of(const Subset& seeds) {
    if (seeds.empty()) return 0;
    close(seeds);
    auto [found, is_new] = numbers_.try_emplace(closure_, subsets_.size());
    if (is_new) {
      subsets_.push_back(&found->first);
      dfa_.accepting.push_back(closure_[0] == Nfa::kAccept);
    }
    work_ += closure_.size();
    if (subsets_.size() > kMaxDfaStates || work_ > kMaxSubsetWork) throw RegexError::too_large();
    return found->second;
  }

  const Nfa& nfa_;
  Dfa dfa_;
  std::vector<std::vector<uint32_t>> classes_in_;  // per byte set
  std::unordered_map<Subset, uint32_t> numbers_;
  std::vector<const Subset*> subsets_{nullptr};
  Subset closure_;
  std::vector<uint32_t> seen_;
  uint32_t visit_ = 0;
  size_t work_ = 0;
};

}  // namespace

Dfa determinize(const Nfa& nfa) { return SubsetBuilder(nfa).build(); }

}  // namespace shiftwork
