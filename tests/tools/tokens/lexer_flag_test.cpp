#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {

TEST_CASE("every command that takes a grammar takes --lexer") {
  TempDir dir;
  const std::string start = "cd examples/bison; G='script.y --lexer script.l'; D='" + dir.path() + "'; exec 2>&1; ";
  const std::string same_reductions =
      " --to reductions -q >$D/b && shiftwork parse $G *.script --to reductions -q | cmp - $D/b && echo same";
  const std::pair<std::string, std::string> cases[] = {
      {"shiftwork parse $G *.script --to none", "2 records accepted, 0 rejects"},
      {"echo 'f(); g();' | shiftwork parse $G --records line --to reductions", "[45,9,45,9,2,3,3,1]"},
      {"shiftwork compile $G -o $D/t.lrt && shiftwork parse $D/t.lrt *.script" + same_reductions, "same"},
      {"shiftwork profile $D/t.lrt *.script", "164 tokens in 2 sentences"},
      {"shiftwork import script.y script.l -o $D/i.lr && shiftwork parse $D/i.lr *.script" + same_reductions, "same"},
      {"shiftwork tokenize $G *.script -o $D/c.tok && shiftwork parse script.y $D/c.tok" + same_reductions, "same"},
      {"shiftwork analyze $G", "no conflicts"},
      {"echo 'x = /* a /* b */ */ 1;' | shiftwork trace $G", "NUMBER`1`"},
      {"shiftwork encodings $G *.script --repetitions 1", "folded"},
      {"shiftwork generate $G --bytes 3000 -o $D/g && shiftwork parse $G $D/g --to none", "1 record accepted"},
  };
  for (const auto& [command, wanted] : cases) {
    Outcome outcome = shell(start + command);
    CAPTURE(command, outcome.out);
    CHECK(outcome.status == 0);
    CHECK(outcome.out.find(wanted) != std::string::npos);
    CHECK(outcome.out.find("warning") == std::string::npos);
  }
}

TEST_CASE("a rule may name the end of the input") {
  TempDir dir;
  dir.write("end.y", "%token END 0\n%%\ns: 'a' END | 'b' ';' ;\n");
  Outcome outcome = shell("shiftwork parse " + dir / "end.y" + " --to reductions", "'a'\n'b' ';'\n'b'\n");
  CHECK(outcome.out == "{\"reductions\":[1]}\n{\"reductions\":[2]}\n");
  CHECK(outcome.status == 1);
}

}  // namespace shiftwork::test
