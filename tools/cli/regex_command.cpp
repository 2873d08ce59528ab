#include <fmt/format.h>

#include "tablegen/regex/describe.h"
#include "tablegen/regex/regex.h"
#include "tools/cli/command.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

// Every string over the characters of `alphabet`.
Dfa strings_over(std::string_view alphabet) {
  CharacterClass characters;
  while (!alphabet.empty()) {
    Character character = take_character(alphabet);
    characters.add(character, character);
  }
  return build_dfa(*Regex::repeat(Regex::of(characters), 0, Regex::kUnbounded));
}

Dfa dfa_of_argument(const std::string& text, const std::optional<std::string>& alphabet) {
  try {
    Dfa dfa = compile_regex(text, {.textbook = true});
    return alphabet ? intersect(dfa, strings_over(*alphabet)) : dfa;
  } catch (const RegexError& error) {
    throw error.quoting(text);
  }
}

int compare_languages(const Dfa& first, const Dfa& second) {
  std::optional<std::string> only_first = shortest_difference(first, second);
  std::optional<std::string> only_second = shortest_difference(second, first);
  std::string text = only_first || only_second ? "not equivalent\n" : "equivalent\n";
  if (only_first) text += fmt::format("only the first matches {}\n", spell_text(*only_first));
  if (only_second) text += fmt::format("only the second matches {}\n", spell_text(*only_second));
  print_result(text);
  return only_first || only_second ? kExitRejects : kExitOk;
}

int run_regex(const Arguments& arguments) {
  std::optional<std::string> alphabet = arguments.text("--alphabet");
  Dfa dfa = dfa_of_argument(arguments.text("REGEX").value_or(""), alphabet);
  if (std::optional<std::string> other = arguments.text("OTHER")) {
    if (arguments.has("--dot")) throw_usage("--dot draws one expression, but two are given");
    return compare_languages(dfa, dfa_of_argument(*other, alphabet));
  }
  ByteSet bytes = alphabet ? ByteSet() : ~ByteSet();
  for (char byte : alphabet.value_or("")) bytes.set(static_cast<uint8_t>(byte));
  print_result(arguments.has("--dot") ? dfa_graphviz(dfa) : dfa_table(dfa, bytes));
  return kExitOk;
}

const bool regex_registered = add_command({
    "regex",
    "Show a regex's minimal DFA, or tell two regexes apart",
    {
        {.names = "REGEX",
         .help = "As in a grammar, without the slashes; & intersects, ~ complements, ε is empty and ∅ matches nothing",
         .required = true},
        {.names = "OTHER", .help = "Compare with this one; the exit status is 1 if their languages differ"},
        {.names = "--alphabet", .value = "CHARACTERS", .help = "Consider only strings of these; default all bytes"},
        {.names = "--dot", .help = "Print the DFA as Graphviz"},
    },
    {
        "shiftwork regex '[+-]?[0-9]+(,[0-9]+)?'",
        "shiftwork regex '(ab)*a' 'a(ba)*'",
        "shiftwork regex --alphabet ab --dot '~(.*aa.*)'",
    },
    run_regex,
});

}  // namespace
}  // namespace shiftwork::cli
