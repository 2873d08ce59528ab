#include "tests/tools/inputs/cases.h"

namespace shiftwork::test {
namespace {

TEST_CASE("csv: a row of several lines is one reject, whatever is wrong with it") {
  const std::string cell = "\"list:\n2,apples\n3,pears\nend\"", good = "{'a':'5','b':'ok'}",
                    one = "1 record accepted, 1 reject";
  check_cases({
      {"csv --types a:int", "a,b\nNULL-," + cell + "\n5,ok\n", "{'a':5,'b':'ok'}", one, 1},
      {"csv --skip 0", "a,b\n" + cell + "\n5,ok\n", good, one, 1},
      {"csv", "a,b\n1," + cell + repeated(",x", 50) + "\n5,ok\n", good, one, 1},
      {"csv", "a,b\n" + cell + ",\"x\"y\n5,ok\n", good, one, 1},
      {"csv", "a,b\n" + cell + ",\"open\n5,ok\n", good, "is not closed", 1},
      {"csv --max-record-size 8", "a,b\n123456789," + cell + "\n5,ok\n", good, one, 1},
      {"csv", "a,b\n1,\"open\n5,\"ok\"\n", good, "<stdin>:2:3: rejected: the quote that opens", 1},
  });
}

TEST_CASE("csv: flags") {
  check_cases({
      {R"(csv --quote "'")", "a,b\n'x,\ny',5\" nail\n'it''s',\"\n",
       R"({'a':'x,\ny','b':'5\' nail'} {'a':'it's','b':'\''})"},
      {"csv --quote none", "\"a\",b\n\"x,\"\"\n", R"({'\'a\'':'\'x','b':'\'\''})"},
      {R"(csv --escape '\')", "a,b\n\"x\\\"\\\\\",y\\,\\N\\\nz\n", R"({'a':'x\'\\','b':'y,\\N\nz'})"},
      {"csv --escape ^ --quote none", "a,b\n\"x^,,^^\n", R"({'a':'\'x,','b':'^'})"},
      {R"(csv --escape '"')", "a,b\n\"x\"\"\",\"\\\"\n", R"({'a':'x\'','b':'\\'})"},
      {"csv --trim", " a , b\n x y\t, \" z \" \n , \r\n", "{'a':'x y','b':' z '} {'a':'','b':''}"},
      {"csv --trim", "a\tb\n\t x\n", "{'a':'','b':'x'}"},
      {"csv --pad --types c:int", "a,b,c\nx\nx,\nx,y,1\n",
       "{'a':'x','b':null,'c':null} {'a':'x','b':'','c':null} {'a':'x','b':'y','c':1}"},
      {"csv --pad", "a,b\n1,2,3\n", "", "3 fields where 2", 1},
      {"csv --quote ab", "", "", "--quote takes", 2},
      {"csv --quote ';' --delimiter ';'", "a\n", "", "is the delimiter", 2},
      {"jsonl --pad", "", "", "--pad is for csv", 2},
  });
}

TEST_CASE("csv: ways of quoting are detected only where the plain one fails") {
  check_cases({
      {"csv", "id,t\n1,\"say \\\"hi\\\" now\"\n2,\\\\share\n",
       R"({'id':'1','t':'say \'hi\' now'} {'id':'2','t':'\\\\share'})"},
      {"csv", "id,t\n1,\"C:\\dir\\\"\n", R"({'id':'1','t':'C:\\dir\\'})"},
      {"csv --limit 1", "id,t\n" + repeated("1,a\n", 300) + "2,\"\\\"x\"\n", "{'id':'1','t':'a'}"},
      {"csv", "id, name\n1, \"Lee, Ann\"\n", "{'id':'1','name':'Lee, Ann'}"},
      {"csv", "\"Month\", \"Units\"\n\"May\", 12\n", "{'Month':'May','Units':'12'}"},
      {"csv", "a, b\n1, x\n", "{'a':'1',' b':' x'}", "--trim"},
      {"csv", "a,b\n1,\"x, \"\"y\"\"\"\n2, z\n", R"({'a':'1','b':'x, \'y\''} {'a':'2','b':' z'})"},
      {"csv", "id\tt\nt1\t\"Go on\" teacher\nt2\t\"Giliap\n",
       R"({'id':'t1','t':'\'Go on\' teacher'} {'id':'t2','t':'\'Giliap'})"},
      {"csv", "id\tt\nt1\t\"Go on\" teacher\nt2\t\"a\tb\"\n",
       R"({'id':'t1','t':'\'Go on\' teacher'} {'id':'t2','t':'a\tb'})"},
      {"csv", "name,city\nAnn,Oslo,\nBob,,\n", "{'name':'Ann','city':'Oslo'} {'name':'Bob','city':''}"},
      {"csv --to none", "a,b\n" + repeated("1,2,\n", 200) + "1,2,true\n", "", "3 fields where 2", 1},
  });
}

TEST_CASE("csv: the evidence against a reading counts, and a doubt names its flag") {
  check_cases({
      {"csv --no-header --select column_1", "May 1, 2020;11;2.5;ok;\nMay 2, 2020;12;2.5;ok;\nMay 3, 2020;13;2.5;\n",
       "{'column_1':'May 1, 2020'} {'column_1':'May 2, 2020'}", "4 fields where 5", 1},
      {"csv", "2020\n1.5,10\n2.5,20\n", "", "warning: <stdin>:1: the first row has 1 field and most others have 2", 1},
      {"csv", "id,note\n1,ok\n2,\"see:\na|b|c\n1|2|3\n4|5|6\"\n",
       R"({'id':'1','note':'ok'} {'id':'2','note':'see:\na|b|c\n1|2|3\n4|5|6'})"},
      {"csv --limit 1", "name,tags\n" + repeated("ann,a;b;c\nbob,1;2;3\n", 20), "{'name':'ann','tags':'a;b;c'}"},
      {"csv", "id,\"a;b;c\"\n1,\"x;y;z\"\n", "{'id':'1','a;b;c':'x;y;z'}"},
      {"csv", "remark\np;q;r\ns;t;u\n", "{'remark':'p;q;r'} {'remark':'s;t;u'}", "--skip 1"},
      {"csv --limit 1", "name,,\nAnn,Oslo,red\nBob,Rome,blue\n", "{'name':'Ann','column_2':'Oslo','column_3':'red'}",
       "--skip"},
      {"csv --no-header", "1, I;\n2, L;\n", "{'column_1':'1','column_2':' I;'} {'column_1':'2','column_2':' L;'}"},
      {"csv", "score\n7\n\n\n9\n\n", "{'score':'7'} {'score':'9'}", "blank lines"},
      {"csv --to none", "# by us\n# today\n1\n2,3\n", "", "--comment '#'", 1},
      {"csv", "Ann,31\nBob,45\n", "{'Ann':'Bob','31':'45'}", "--no-header"},
      {"csv", "land,2019,2020\nNO,1,2\n", "{'land':'NO','2019':'1','2020':'2'}"},
      {"csv", "a,b;c\nx,y;z\n", "{'a':'x','b;c':'y;z'}", "--delimiter"},
  });
}

TEST_CASE("csv: every dialect takes the fast path, and gives each output the same values") {
  for (auto [flags, row] : {std::pair{"--quote \"'\"", "'x,y',z"},
                            {"--quote none --escape ^", "x^,y,z"},
                            {"--escape ^", "x^,y,\"z\""},
                            {"--trim", " \"x,y\" , z"},
                            {"--pad", "\"x,y\""},
                            {"", "\"x,y\",z,"}}) {
    std::string command = std::string("csv --select a ") + flags,
                text = "a,b\n" + repeated(std::string(row) + "\n", 50);
    CHECK(parsed(command + " --to csv", text) == "a" + repeated("\n\"x,y\"", 50));
    CHECK(parsed(command + " --to none --stats-json -", text).find(R"("fast_path_records":50)") != std::string::npos);
  }
}

TEST_CASE("csv: an edited copy of the grammar follows the file, or keeps the delimiter that was written into it") {
  TempDir dir;
  shell_in(dir, R"(shiftwork formats csv | sed "s/DELIMITER ','/DELIMITER   \/,\/ /" >spaced.lr
                   shiftwork formats csv | sed "s/DELIMITER ','/DELIMITER ':'/" >colon.lr)");
  check_cases({
      {dir / "spaced.lr", "a;b\n1;\"\\\"\"\n", R"({'a':'1','b':'\''})"},
      {dir / "colon.lr", "a:b,c\n1:2,3\n", "{'a':'1','b,c':'2,3'}"},
      {dir / "colon.lr --delimiter ,", "a:b,c\n1:2,3\n", "{'a:b':'1:2','c':'3'}"},
  });
}

}  // namespace
}  // namespace shiftwork::test
