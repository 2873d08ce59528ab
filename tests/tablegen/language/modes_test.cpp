#include "tests/tablegen/language/cases.h"

namespace shiftwork::test {

TEST_CASE("modes have their own tokens and skips, and a stack") {
  const std::string strings = R"(%records file
    %skip /\s+/
    %skip /#.*/
    %token NAME /[a-z]+/
    %token '"' -> push string
    %token '}' -> pop
    %mode string
    %token TEXT /[^"$]+/
    %token VAR /\$[a-z]+/
    %token "${" -> push main
    %token '"' -> pop
    %%
    s : '"' parts=part* '"' ;
    part : TEXT | VAR | "${" name=NAME inner=s? '}' ;)";
  const std::string comments = R"(%skip / +/
    %token W /[a-z]+/
    %mode main comment
    %skip "/*" -> push comment
    %mode comment
    %skip "*/" -> pop
    %skip /./
    %%
    s : w=W+ ;)";
  check_cases({
      {strings, "# c\n\"$a $b#c$d\"\n",
       R"({"parts":["$a"," ","$b","#c","$d"]})"
       "\n"},
      {strings, "\"a ${ x # c\n \" y\" } b\"",
       R"({"parts":["a ",{"name":"x","inner":{"parts":[" y"]}}," b"]})"
       "\n"},
      {comments, "a /* b /* c */ d */ e\nf /* g /* h */\ni\n", "{\"w\":[\"a\",\"e\"]}\n{\"w\":[\"i\"]}\n",
       "f /* g /* h */ => the record ends inside the comment that starts here\n"},
      {"%token 'a' -> pop\n%%\ns : 'a' ;", "a\n", "", "a => this leaves a mode that was never entered\n"},
  });
}

TEST_CASE("a pattern can need a line's start or a trailing context, and can give text back") {
  check_cases({
      {"%records file\n%skip /\\s+/\n%token H ^/#[a-z]+/\n%token T /#[a-z]+/\n%%\ns : (h=H | t=T)* ;", "#a #b\n#c",
       R"({"h":["#a","#c"],"t":["#b"]})"
       "\n"},
      {"%token F /[0-9]+\\.[0-9]*/\n%token I /[0-9]+/ (?= \"..\") as int\n%%\ns : (f=F | i=I \"..\")* ;", "1..2.5\n",
       R"({"f":["2.5"],"i":[1]})"
       "\n"},
      {"%token A /[a-z]+;/ -> leave 1\n%token B /;[a-z]+/ -> keep 2\n%%\ns : (a=A b=B)* ';'? ;", "xy;zw;v\n",
       R"({"a":["xy","w"],"b":[";z",";v"]})"
       "\n"},
      {"%more '<' -> push tag\n%mode tag\n%more /[a-z]/\n%token T '>' -> pop\n%skip /[0-9]/ -> error \"a digit\"\n"
       "%%\ns : t=T+ ;",
       "<ab><c>\n<a1>\n",
       R"({"t":["<ab>","<c>"]})"
       "\n",
       "<a1> => a digit\n"},
      {"%token W /[a-z]+/\n%token END ';'\n%token END $end\n%%\ns : (w=W END)+ ;", "a;b\nc;\n",
       "{\"w\":[\"a\",\"b\"]}\n{\"w\":[\"c\"]}\n"},
      {"%skip 'a' -> keep 0\n%%\ns : 'b' ;", "a\n", "",
       "a => the lexer gives back what it matches here, again and again\n"},
  });
}

TEST_CASE("a reserved word is never a name") {
  const std::string tokens = "%skip / +/\n%token NAME /[a-z]+/\n";
  const std::string rules = "%%\ns : \"if\" a=NAME | a=NAME '=' b=NAME+ | '.' b=ANY ;";
  const std::string any = "%token ANY /[a-z0-9]+/\n",
                    reject = " => unexpected \"if\", a reserved word; expected NAME\n";
  check_cases({
      {tokens + any + "%reserved NAME: \"if\" \"goto\"\n" + rules, "if iffy\nx = if\nif goto\n. if\n",
       "{\"a\":\"iffy\",\"b\":[]}\n{\"a\":null,\"b\":[\"if\"]}\n",
       "x = if" + reject + "if goto => unexpected \"goto\", a reserved word; expected NAME\n"},
      {tokens + any + "%reserved\n" + rules, "x = i f\nif if\n", "{\"a\":\"x\",\"b\":[\"i\",\"f\"]}\n",
       "if if" + reject},
      {tokens + any + "%reserved if\n" + rules, "if if\n", "", "if if" + reject},
      {tokens + "%token IF /if/\n%reserved IF\n%%\ns : IF c=NAME | a=NAME NAME ;", "if x\n",
       "{\"c\":\"x\",\"a\":null}\n"},
  });
  SharedTables tables = compile_text(tokens + any + "%reserved \"if\"\n" + rules);
  CHECK(parse_text(tables, "if a\nb = c d\n").stats.fast_path_records == 2);
}

}  // namespace shiftwork::test
