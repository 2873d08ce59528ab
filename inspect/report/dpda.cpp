#include "inspect/report/dpda.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <map>
#include <set>
#include <sstream>

#include "inspect/report/wording.h"

namespace shiftwork {
namespace {

constexpr size_t kMaxDpdaRules = 200'000;

using Words = std::vector<std::string>;
using StateAndTop = std::pair<std::string, std::string>;

struct DpdaMove {
  std::string input;  // empty for ε
  std::string target;
  Words pushed;
  uint32_t line;
};

struct Dpda {
  StateAndTop start;
  std::map<StateAndTop, std::vector<DpdaMove>> moves;
};

bool means_nothing(const std::string& word) { return word == "ε" || word == "%empty"; }

// A word that starts with // begins a comment.
Words words_of(const std::string& line) {
  std::istringstream stream(line);
  Words words;
  for (std::string word; stream >> word && !word.starts_with("//");) words.push_back(word);
  return words;
}

Dpda read_dpda(const std::string& source, const std::string& file) {
  Dpda dpda;
  std::istringstream lines(source);
  std::string line;
  for (uint32_t number = 1; std::getline(lines, line); ++number) {
    auto fault = [&](std::string message) { return GrammarError(file, {number, 1}, std::move(message), line); };
    Words words = words_of(line);
    if (words.empty()) continue;
    if (words.size() == 3 && words[0] == "start") {
      if (!dpda.start.first.empty()) throw fault("there is a start line already");
      dpda.start = {words[1], words[2]};
      continue;
    }
    if (words.size() < 5 || words[3] != "->") {
      throw fault("expected `start STATE SYMBOL` or `STATE INPUT SYMBOL -> STATE SYMBOL...`");
    }
    if (means_nothing(words[2])) throw fault("every move takes a symbol off the stack");
    DpdaMove move{means_nothing(words[1]) ? "" : words[1], words[4], {words.begin() + 5, words.end()}, number};
    std::erase_if(move.pushed, means_nothing);
    std::vector<DpdaMove>& rivals = dpda.moves[{words[0], words[2]}];
    for (const DpdaMove& rival : rivals) {
      if (rival.input != move.input && !rival.input.empty() && !move.input.empty()) continue;
      throw fault(fmt::format("the automaton is not deterministic: the move on line {} applies here too", rival.line));
    }
    rivals.push_back(std::move(move));
  }
  if (dpda.start.first.empty()) throw GrammarError(file, {}, "a line `start STATE SYMBOL` is missing");
  return dpda;
}

std::string input_literal(const std::string& input) {
  if (input.empty()) return "%empty";
  char quote = input.size() == 1 ? '\'' : '"';
  std::string text(1, quote);
  for (char c : input) text += c == quote || c == '\\' ? std::string{'\\', c} : std::string{c};
  return text + quote;
}

// The nonterminal [q Y p] derives what is read on the way from q to p that takes Y off the stack.
// Only those are written that derive something and that the start symbol reaches.
class DpdaGrammarWriter {
 public:
  DpdaGrammarWriter(Dpda dpda, const std::string& file) : dpda_(std::move(dpda)), file_(file) { find_exits(); }

  std::string write() {
    Words alternatives;
    for (const std::string& exit : exits_[dpda_.start]) {
      alternatives.push_back(triple_name({dpda_.start.first, dpda_.start.second, exit}));
    }
    if (alternatives.empty())
      throw GrammarError(file_, {}, "the automaton accepts nothing: it never empties its stack");
    std::string text = fmt::format("%%\nS : {} ;\n", join_words(alternatives, " | "));
    for (size_t next = 0; next < triples_.size(); ++next) {
      Triple triple = triples_[next];
      text += fmt::format("{} : {} ;\n", triple_name(triple), join_words(alternatives_of(triple), " | "));
    }
    return text + marker_rules_;
  }

 private:
  using Triple = std::array<std::string, 3>;
  using States = std::set<std::string>;

  // Element i holds the states in which the first i pushed symbols can be gone.
  std::vector<States> states_along(const DpdaMove& move) {
    std::vector<States> along{{move.target}};
    for (const std::string& symbol : move.pushed) {
      States next;
      for (const std::string& state : along.back()) {
        const States& exits = exits_[{state, symbol}];
        next.insert(exits.begin(), exits.end());
      }
      along.push_back(std::move(next));
    }
    return along;
  }

  void find_exits() {
    for (bool grew = true; std::exchange(grew, false);) {
      for (const auto& [from, moves] : dpda_.moves) {
        for (const DpdaMove& move : moves) {
          std::vector<States> along = states_along(move);
          for (const std::string& exit : along.back()) grew |= exits_[from].insert(exit).second;
        }
      }
    }
  }

  // The ways through the pushed symbols to `exit`, each backwards.
  std::vector<Words> routes(const DpdaMove& move, const std::string& exit) {
    std::vector<States> along = states_along(move);
    std::vector<Words> found(along.back().count(exit), {exit});
    for (size_t i = move.pushed.size(); i-- > 0;) {
      std::vector<Words> longer;
      for (const Words& route : found) {
        for (const std::string& state : along[i]) {
          if (exits_[{state, move.pushed[i]}].contains(route.back())) longer.emplace_back(route).push_back(state);
        }
        if (rule_count_ + longer.size() > kMaxDpdaRules) {
          throw GrammarError(file_, {move.line, 1},
                             fmt::format("the grammar would have more than {} rules", kMaxDpdaRules));
        }
      }
      found = std::move(longer);
    }
    rule_count_ += found.size();
    return found;
  }

  Words alternatives_of(const Triple& triple) {
    Words alternatives;
    StateAndTop from{triple[0], triple[1]};
    for (const DpdaMove& move : dpda_.moves[from]) {
      for (Words& route : routes(move, triple[2])) {
        std::reverse(route.begin(), route.end());
        std::string& text = alternatives.emplace_back(marker_name(from, move));
        for (size_t i = 0; i < move.pushed.size(); ++i)
          text += " " + triple_name({route[i], move.pushed[i], route[i + 1]});
      }
    }
    return alternatives;
  }

  const std::string& triple_name(const Triple& triple) {
    std::string& name = triple_names_[triple];
    if (name.empty()) {
      name = fresh_name("", triple);
      triples_.push_back(triple);
    }
    return name;
  }

  const std::string& marker_name(const StateAndTop& from, const DpdaMove& move) {
    std::string& name = marker_names_[move.line];
    if (name.empty()) {
      name = fresh_name("A_", {from.first, move.input.empty() ? "e" : move.input, from.second});
      marker_rules_ += fmt::format("{} : {} ;\n", name, input_literal(move.input));
    }
    return name;
  }

  std::string fresh_name(std::string_view prefix, const Triple& parts) {
    bool letters = std::all_of(parts.begin(), parts.end(), [](const std::string& part) { return part.size() == 1; });
    std::string stem = fmt::format("{}{}", prefix, join_words(parts, letters ? "" : "_"));
    std::replace_if(
        stem.begin(), stem.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    if (std::isalpha(stem[0]) == 0) stem.insert(0, "q");
    size_t& uses = stem_uses_[stem];
    std::string name;
    do {
      name = ++uses == 1 ? stem : fmt::format("{}_{}", stem, uses);
    } while (!taken_.insert(name).second);
    return name;
  }

  Dpda dpda_;
  const std::string& file_;
  std::map<StateAndTop, States> exits_;  // the states in which the top can be gone
  std::vector<Triple> triples_;
  std::map<Triple, std::string> triple_names_;
  std::map<uint32_t, std::string> marker_names_;  // by the move's line
  std::map<std::string, size_t> stem_uses_;
  std::set<std::string> taken_;
  std::string marker_rules_;
  size_t rule_count_ = 0;
};

}  // namespace

std::string grammar_from_dpda(const std::string& source, const std::string& file) {
  return DpdaGrammarWriter(read_dpda(source, file), file).write();
}

}  // namespace shiftwork
