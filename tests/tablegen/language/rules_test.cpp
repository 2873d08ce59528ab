#include "tablegen/reader/reader.h"
#include "tests/tablegen/language/cases.h"

namespace shiftwork::test {
namespace {

const std::string kWords = "%skip / +/\n%token W /[a-z]+/\n%token N /[0-9]+/ as int\n";

// The warnings, or the error.
std::string diagnosis(const std::string& source) {
  std::vector<Diagnostic> warnings;
  try {
    compile_grammar(read_lr_grammar(source, "test.lr"), {}, &warnings);
  } catch (const GrammarError& error) {
    return "error: " + error.message;
  }
  std::string text;
  for (const Diagnostic& warning : warnings) text += warning.message + "\n";
  return text;
}

}  // namespace

TEST_CASE("counts and separated lists") {
  check_cases({
      {kWords + "%%\ns : n=N{3} w=W{1,2} ;", "1 2 3 a\n1 2 3 a b\n1 2 a\n1 2 3 a b c\n",
       "{\"n\":[1,2,3],\"w\":[\"a\"]}\n{\"n\":[1,2,3],\"w\":[\"a\",\"b\"]}\n",
       "1 2 a => unexpected 'a'; expected N\n1 2 3 a b c => unexpected 'c'; expected the end of the record\n"},
      {kWords + "%%\ns : n=N{2,} ;", "1 2 3\n1\n", "{\"n\":[1,2,3]}\n", "1 => unexpected end of record; expected N\n"},
      {kWords + "%%\ns : '(' (p=(k=W '=' v=N) % ',')? ')' n=N % op=('+' | '-') ;", "() 1\n(a=1, b=2) 1+2\n",
       R"({"p":[],"n":[1],"op":[]})"
       "\n"
       R"({"p":[{"k":"a","v":1},{"k":"b","v":2}],"n":[1,2],"op":["+"]})"
       "\n"},
  });
}

TEST_CASE("groups, options and labels cause no conflict of their own, and keep their values") {
  check_cases({
      {kWords + "%%\ns : (key=W '=')? value=W ;", "a\nb = c\n",
       "{\"key\":null,\"value\":\"a\"}\n{\"key\":\"b\",\"value\":\"c\"}\n"},
      {kWords + "%%\ns : p=x ':' q=y ;\nx : (key=W '=')? value=W ;\ny : (N '.')? N ;", "a : 1\n",
       R"({"p":{"key":null,"value":"a"},"q":"1"})"
       "\n"},
      {kWords + "%%\ns : a=W* '=' '!' | b=W* '=' '?' ;", "a b = !\nc = ?\n= ?\n",
       "{\"a\":[\"a\",\"b\"],\"b\":[]}\n{\"a\":[],\"b\":[\"c\"]}\n{\"a\":[],\"b\":[]}\n"},
      {kWords + "%%\ns : a=W % ',' '!' | b=W % ',' '?' ;", "a, b ?\n", "{\"a\":[],\"b\":[\"a\",\"b\"]}\n"},
      {kWords + "%left '+' '-'\n%left '*'\n%%\ns : e=e ;\ne : l=e op=('+' | '-' | '*') r=e | N ;", "1-2*3+4\n",
       R"({"e":{"l":{"l":1,"op":"-","r":{"l":2,"op":"*","r":3}},"op":"+","r":4}})"
       "\n"},
      {kWords + "%%\ns : (W '=')? v=W N { $$.n = $3.value; require $2.value != \"x\" else \"$2 is x\"; } ;",
       "a 1\nb = c 2\nx 3\n", "{\"v\":\"a\",\"n\":1}\n{\"v\":\"c\",\"n\":2}\n", "x 3 => $2 is x\n"},
      {kWords + "%%\ns : W? W { $$.both = $1.text + \"-\" + $2.text; } ;", "a\nb c\n",
       "{\"both\":\"-a\"}\n{\"both\":\"b-c\"}\n"},
      {kWords + "%local uses let s\n%%\ns : let? ':' ((W '.')? uses=W) % ',' ;\nlet : W ;", "a : a, b . c\n",
       "{\"uses\":[\"c\"]}\n"},
  });
  CHECK(compile_text(kWords + "%%\ns : (W '=')? N ;")->lr.rules[1].rhs.size() == 2);
  CHECK(diagnosis(kWords + "%%\ns : a=W* b=W* ;").find("conflict") != std::string::npos);
}

TEST_CASE("integers in other bases, and C's escapes") {
  check_cases({
      {"%skip / /\n%token H /-?[0-9a-fA-Fx]+/ as int(16)\n%token O /[0-9o]+/ as int(8)\n%token B /[0-9b]+/ as int(2)\n"
       "%%\ns : h=H o=O b=B ;",
       "0xFF 0o17 0b11\n10 017 10\n-0b 0 0\n1 8 1\n8000000000000000 1 1\n",
       "{\"h\":255,\"o\":15,\"b\":3}\n{\"h\":16,\"o\":15,\"b\":2}\n{\"h\":-11,\"o\":0,\"b\":0}\n",
       "1 8 1 => '8' is not a 64-bit integer in base 8\n"
       "8000000000000000 1 1 => '8000000000000000' is not a 64-bit integer in base 16\n"},
      {"%token S /.+/ as unescape(c)\n%%\ns : s=S ;",
       R"(\t\101\x42\u00e9\U0001F600\'\\n\q\303\251\0)"
       "\n",
       R"({"s":"\tABé😀'\\n\\qé\u0000"})"
       "\n"},
  });
}

TEST_CASE("traps in a grammar are named") {
  const std::pair<std::string, std::string> cases[] = {
      {"%token ID /[a-z]+/\n%token IF /if/\n%%\ns : IF | ID ;", "IF can never win against ID:"},
      {"%token A /[0-9]+/\n%token B /[0-9]+/\n%%\ns : A 'x' B | B 'y' ;", "B can never win against A where the rules"},
      {"%skip /\\s+/\n%token NL /\\n/\n%%\ns : NL ;", "NL can never win against the %skip on line 1"},
      {"%define D /[0-9]+/\n%token T D '.' D\n%%\ns : T ;", "patterns cannot be concatenated"},
      {"%token T /[0-9]+/ 'px'\n%%\ns : T ;", "this declares a second token after T"},
      {"%token T /a/ /b/\n%%\ns : T ;", "error: patterns cannot be concatenated"},
      {"%left LOW\n%%\ne : e '-' e %prec LOW | 'x' ;", "'-' has no precedence, so the rule's %prec has no effect"},
      {"%records sequence\n%token 'a' -> pop\n%%\ns : 'a' ;",
       "error: %records sequence finds its records without a mode"},
      {"%records lines 2\n%%\ns : 'a' '\\n' 'b' '\\n' ;", "leave the last '\\n' out"},
      {"%records lines 2\n%%\ns : 'a' 'b' ;", "write '\\n' between them"},
      {"%token 'a' -> push strng\n%mode string\n%%\ns : 'a' ;", "no %mode declares strng; did you mean 'string'?"},
  };
  for (const auto& [source, wanted] : cases) CHECK_THAT(diagnosis(source), Catch::Contains(wanted));
  CHECK(diagnosis("%token IF /if/\n%token ID /[a-z]+/\n%token X /[a-z]+/\n%%\ns : IF | ID '=' X ;").empty());
}

}  // namespace shiftwork::test
