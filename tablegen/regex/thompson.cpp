// From a regex to an NFA, built back to front: each part is given the state that follows it.
#include <unordered_map>

#include "tablegen/regex/nfa.h"
#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

// Fragments are shared, so a short pattern can unfold into a huge tree.
constexpr size_t kMaxNfaSteps = 20 * size_t{kMaxDfaStates};

struct MatchMode {
  bool ignore_case = false;
  bool counted = false;  // the nearest repeat has a count
};

class NfaBuilder {
 public:
  explicit NfaBuilder(size_t& steps) : steps_(steps) {}

  Dfa minimal_dfa(const Regex& regex, MatchMode mode) && {
    nfa_.start = add(regex, mode, Nfa::kAccept);
    return minimize(determinize(nfa_));
  }

 private:
  void count_step() {
    if (++steps_ > kMaxNfaSteps) throw RegexError::too_large();
  }

  uint32_t new_state() {
    count_step();
    nfa_.edges.emplace_back();
    return nfa_.edges.size() - 1;
  }

  void link(uint32_t from, uint32_t to) { nfa_.edges[from].push_back({Nfa::kEmptyMove, to}); }

  void link(uint32_t from, const ByteSet& bytes, uint32_t to) {
    auto [found, is_new] = set_numbers_.try_emplace(bytes, nfa_.byte_sets.size());
    if (is_new) nfa_.byte_sets.push_back(bytes);
    nfa_.edges[from].push_back({found->second, to});
  }

  // Returns a state from which `regex` leads to `next`.
  uint32_t add(const Regex& regex, MatchMode mode, uint32_t next) {
    count_step();
    switch (regex.kind) {
      case Regex::Kind::kClass: return add_class(bytes_of(regex, mode), next);
      case Regex::Kind::kSequence:
        for (size_t i = regex.parts.size(); i-- > 0;) next = add(*regex.parts[i], mode, next);
        return next;
      case Regex::Kind::kUnion: return add_union(regex, mode, next);
      case Regex::Kind::kIntersection: return add_dfa(intersection_of(regex, mode), next);
      case Regex::Kind::kComplement: return add_dfa(complement(dfa_of(*regex.parts[0], mode)), next);
      case Regex::Kind::kRepeat: return add_repeat(regex, mode, next);
      case Regex::Kind::kIgnoreCase: return add(*regex.parts[0], {true, mode.counted}, next);
    }
    return next;
  }

  Dfa dfa_of(const Regex& regex, MatchMode mode) { return NfaBuilder(steps_).minimal_dfa(regex, mode); }

  Dfa intersection_of(const Regex& regex, MatchMode mode) {
    Dfa dfa = dfa_of(*regex.parts[0], mode);
    for (size_t i = 1; i < regex.parts.size(); ++i) dfa = intersect(dfa, dfa_of(*regex.parts[i], mode));
    return dfa;
  }

  static ClassBytes bytes_of(const Regex& regex, MatchMode mode) {
    if (!mode.ignore_case) return class_bytes(regex.characters, mode.counted);
    CharacterClass characters = regex.characters;
    characters.add_other_cases();
    return class_bytes(characters, mode.counted);
  }

  uint32_t add_class(const ClassBytes& bytes, uint32_t next) {
    uint32_t entry = new_state();
    link(entry, bytes.single, next);
    for (const std::vector<ByteSet>& sequence : bytes.sequences) {
      uint32_t state = entry;
      for (const ByteSet& step : sequence) {
        uint32_t target = &step == &sequence.back() ? next : new_state();
        link(state, step, target);
        state = target;
      }
    }
    return entry;
  }

  uint32_t add_union(const Regex& regex, MatchMode mode, uint32_t next) {
    uint32_t entry = new_state();
    for (const RegexPtr& part : regex.parts) link(entry, add(*part, mode, next));
    return entry;
  }

  // One pass through a loop. A class with every high byte needs no sequences there: the loop spells them.
  uint32_t add_loop_body(const Regex& part, MatchMode mode, uint32_t next) {
    if (part.kind != Regex::Kind::kClass) return add(part, mode, next);
    ClassBytes bytes = bytes_of(part, mode);
    if ((bytes.single >> 0x80).count() == 0x80) bytes.sequences.clear();
    return add_class(bytes, next);
  }

  uint32_t add_repeat(const Regex& regex, MatchMode mode, uint32_t next) {
    const Regex& part = *regex.parts[0];
    uint32_t entry = next, required = regex.least;
    if (regex.most == Regex::kUnbounded) {
      uint32_t loop = new_state(), body = add_loop_body(part, {mode.ignore_case, false}, loop);
      link(loop, body);
      link(loop, next);
      if (required == 1) return body;
      entry = loop;
    }
    mode.counted |= regex.most > 1;
    for (uint32_t i = required; regex.most != Regex::kUnbounded && i < regex.most; ++i) {
      uint32_t optional = new_state();
      link(optional, add(part, mode, entry));
      link(optional, next);
      entry = optional;
    }
    while (required-- > 0) entry = add(part, mode, entry);
    return entry;
  }

  uint32_t add_dfa(const Dfa& dfa, uint32_t next) {
    std::vector<ByteSet> members = class_members(dfa);
    uint32_t base = nfa_.edges.size();
    for (uint32_t state = 0; state < dfa.state_count(); ++state) {
      new_state();
      if (dfa.accepting[state] != 0) link(base + state, next);
      for (uint32_t c = 0; c < dfa.class_count; ++c) {
        if (uint32_t target = dfa.next[state * dfa.class_count + c]) link(base + state, members[c], base + target);
      }
    }
    return base + dfa.start;
  }

  Nfa nfa_;
  std::unordered_map<ByteSet, uint32_t> set_numbers_;
  size_t& steps_;
};

}  // namespace

Dfa build_dfa(const Regex& regex) {
  size_t steps = 0;
  return NfaBuilder(steps).minimal_dfa(regex, {});
}

}  // namespace shiftwork
