#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork {
namespace {

// What bash offers for the last of `words`, which follow the program's name.
std::string bash_offers(const std::string& words) {
  test::Outcome outcome = test::shell("eval \"$(shiftwork describe bash)\"; COMP_WORDS=(shiftwork " + words + R"sh()
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    _shiftwork shiftwork "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    printf %s "${COMPREPLY[*]}")sh");
  CHECK(outcome.err.empty());
  return outcome.out;
}

TEST_CASE("bash completes commands, formats, flags and their values") {
  CHECK(bash_offers("pa") == "parse");
  CHECK(bash_offers("help gen") == "generate");
  CHECK(bash_offers("parse au") == "auto auditd");
  CHECK(bash_offers("parse csv --max-re") == "--max-rejects --max-record-size");
  CHECK(bash_offers("parse csv --to pa") == "parquet");
  CHECK(bash_offers("parse csv -o ''").empty());
  CHECK(bash_offers("parse csv a").empty());
}

TEST_CASE("zsh is offered the same words") {
  if (test::shell("command -v zsh").status != 0) {
    test::say_skipped("zsh is not installed");
    return;
  }
  test::Outcome outcome = test::shell(R"sh(zsh -fc '
    compadd() { print -r -- "$@" }
    _shiftwork() { eval "$(shiftwork describe zsh)" }
    words=(shiftwork parse csv --records "") CURRENT=5 PREFIX=
    _shiftwork')sh");
  CHECK(outcome.out + outcome.err == "-- line file\n");
}

TEST_CASE("the man page renders, with examples as they are typed") {
  if (test::shell("command -v groff").status != 0) {
    test::say_skipped("groff is not installed");
    return;
  }
  test::Outcome outcome = test::shell("shiftwork describe man | groff -man -ww -Tutf8 -rLL=200n -P-cbou");
  CHECK(outcome.err.empty());
  for (const char* text :
       {"--max-rejects N", "shiftwork formats 'pattern:%{date} [%{level}] %{message}'", "logfmt", "ε is"}) {
    CHECK(outcome.out.find(text) != std::string::npos);
  }
}

}  // namespace
}  // namespace shiftwork
