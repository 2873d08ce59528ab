#include "tests/tablegen/language/cases.h"

namespace shiftwork::test {

TEST_CASE("ending: a bad record is rejected whole, and a stray terminator is a reject") {
  const std::string words = "%skip /\\s+/\n%token W /[a-z]+/\n";
  const std::string blocks = words + "%records ending '}'\n%%\nb : n=W '{' b_* '}' ;\nb_ : W '{' b_* '}' ;";
  const std::string statements = words + "%records ending ';'\n%%\ns : n=W ('(' W ')')? body? ';' ;\n";
  const std::string bang = " => unexpected '!'; expected W or '}'\n";
  check_cases({
      {words + "%token N /[0-9]+/ as int\n%records ending N\n%%\nr : w=W+ n=N ;", "a 1\n2\nc 3\n",
       "{\"w\":[\"a\"],\"n\":1}\n{\"w\":[\"c\"],\"n\":3}\n", "2 => unexpected '2'; expected W\n"},
      {blocks, "a { }\n}\n} b { }\n", "{\"n\":\"a\"}\n{\"n\":\"b\"}\n",
       "} => unexpected '}'; expected W\n} => unexpected '}'; expected W\n"},
      {blocks, "a { ! b { } c { } } d { }", "{\"n\":\"d\"}\n", "a { ! b { } c { } }" + bang},
      {statements + "body : '{' (W ';')* '}' ;", "a;; b { ! c; d; }; e (f; g;", "{\"n\":\"a\"}\n{\"n\":\"g\"}\n",
       "b { ! c; d; };" + bang + "e (f; => unexpected ';'; expected ')'\n"},
      {statements + "body : open (W ';')* '}' ;\nopen : '{' ;", "b { ! c; d; }; g;", "{\"n\":\"g\"}\n",
       "b { ! c; d; };" + bang},
      {words + "%records ending ';'\n%%\ns : n=W ';' | \"if\" W \"then\" s+ (\"else\" s+)? \"end\" ';' ;",
       "if a then 1; b; else c; end; d;", "{\"n\":[\"d\"]}\n",
       "if a then 1; b; else c; end; => unexpected '1'; expected W or \"if\"\n"},
      {words + "%records ending \"END\"\n%%\ns : \"BEGIN\" n=W \"END\" ;", "END BEGIN a END", "{\"n\":\"a\"}\n",
       "END => unexpected 'END'; expected \"BEGIN\"\n"},
      {words + "%records ending ';'\n%token '\"' -> push text\n%mode text\n%token T /[^\"]+/\n%token '\"' -> pop\n"
               "%%\ns : n=W ('\"' T '\"')? ;",
       "! \"; b; \"; c \";\";", "{\"n\":\"c\"}\n", "! \"; b; \"; => unexpected '!'; expected W\n"},
  });
}

TEST_CASE("ending: several terminators") {
  const std::string words = "%skip /\\s+/\n%token W /[a-z]+/\n";
  check_cases({
      {words + "%records ending ';' \"GO\"\n%%\ns : w=W+ ;", "a b; c GO 1 GO d;",
       "{\"w\":[\"a\",\"b\"]}\n{\"w\":[\"c\"]}\n{\"w\":[\"d\"]}\n", "1 GO => unexpected '1'; expected W\n"},
      {words + "%records ending ';' '}'\n%%\ns : (w=W (';' | '{' (W ';')* '}'))+ ;", "a { b; } c; d { 1; e; } f;",
       "{\"w\":[\"a\"]}\n{\"w\":[\"c\"]}\n{\"w\":[\"f\"]}\n", "d { 1; e; } => unexpected '1'; expected W or '}'\n"},
  });
}

TEST_CASE("lines N: blank lines inside a record count, and a missing line costs one record") {
  const std::string grammar =
      "%records lines 3\n%token ID /@.+/\n%token T /[a-z]+/\n%%\nr : id=ID '\\n' t=T? '\\n' '+' ;";
  auto record = [](const std::string& id, const std::string& text) {
    return "{\"id\":\"@" + id + "\",\"t\":" + text + "}\n";
  };
  std::string many, wanted;
  for (int i = 0; i < 40; ++i)
    many += "@" + std::to_string(i) + "\r\nx\r\n+\r\n", wanted += record(std::to_string(i), "\"x\"");
  check_cases({
      {grammar, "@a\nx\n+\n\n@b\n\n+", record("a", "\"x\"") + record("b", "null")},
      {grammar, many + "@a\n+\n" + many + "@b\nx\ny\n+\n" + many + "@c\n", wanted + wanted + wanted,
       "@a\n+ => unexpected '+'; expected T or '\\n'\n@b\nx\ny\n+ => unexpected 'y'; expected '+'\n"
       "@c => unexpected end of record; expected '\\n'\n"},
  });
  CHECK(parse_text(compile_text(grammar), many).stats.fast_path_records == 40);
}

TEST_CASE("comments are no records, named blanks are, and CRLF reads as LF") {
  const std::string words = "%skip /[ \\t]+/\n%skip /#.*/\n%token W /[a-z]+/\n";
  check_cases({
      {words + "%%\ns : k=W '=' W ;", "# header\na = b\n", "{\"k\":\"a\"}\n"},
      {words + "%records starting /\\[/\n%skip /\\n/\n%%\ns : '[' k=W ']' ;", "# c\n# d\n[a]\n", "{\"k\":\"a\"}\n"},
      {"%token A /[^\\t]+/\n%%\ns : a=A? '\\t' A? ;", "x\ty\n\t\n  \n", "{\"a\":\"x\"}\n{\"a\":null}\n"},
      {"%token ID /@.*/\n%records ending ';'\n%%\nr : id=ID '\\n' ';' ;", "@a\r\n;@b\rc\n;",
       "{\"id\":\"@a\"}\n{\"id\":\"@b\\rc\"}\n"},
      {"%records file\n%skip /\\s+/\n%token V /=.*/\n%token L /@.*\\n/ as trim(1, 1)\n%%\nr : v=V l=L ;",
       "=a\r\n@b\r\n", "{\"v\":\"=a\",\"l\":\"b\"}\n"},
  });
}

TEST_CASE("a reject says what was expected, in the grammar's words") {
  const std::string words = "%skip / +/\n%token W /[a-z]+/\n";
  check_cases({
      {words + "%%\ns : k=W '=' v=W ;", "a b\na =\na = b c\n", "",
       "a b => unexpected 'b'; expected '='\na = => unexpected end of record; expected W\n"
       "a = b c => unexpected 'c'; expected the end of the record\n"},
      {words + "%%\ns : \"in\" a=W ;", "indit\n", "",
       "indit => unexpected 'indit': \"in\" must be followed by a word boundary\n"},
      {"%token T1 /[0-9]+\\] +\\[client /\n%describe T1 \"the pid\"\n%%\ns : T1 ;", "7] started\nx\n", "",
       "7] started => unexpected 'started' inside the pid that starts here; expected \"[client \"\n"
       "x => unexpected 'x'; expected the pid\n"},
  });
}

}  // namespace shiftwork::test
