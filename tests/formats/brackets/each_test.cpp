#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "engine/each/advice.h"
#include "engine/each/inner_records.h"
#include "formats/load/format.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

SharedTables each(const std::string& format, const std::string& path) {
  SharedTables whole = format.find("%%") == std::string::npos ? load_format_tables(format, {}) : compile_text(format);
  return path.empty() ? whole : with_inner_records(whole, path);
}

// Records, and then the text of each reject in brackets.
std::string summary(const Parsed& parsed) {
  std::string text = parsed.output;
  std::ranges::replace(text, '\n', ' ');
  for (const Reject& reject : parsed.rejects) text += "<<" + reject.text + ">>";
  return text;
}

void require_shards_join(const SharedTables& tables, const std::string& text, const Parsed& whole) {
  constexpr uint32_t kShards = 5;
  std::string output;
  size_t rejects = 0;
  for (uint32_t shard = 0; shard < kShards; ++shard) {
    Parsed part = parse_text(
        tables, text, {.run = {.threads = 1, .block_size = 200 + 37 * shard, .shard = shard, .shard_count = kShards}});
    output += part.output;
    rejects += part.rejects.size();
  }
  REQUIRE(output == whole.output);
  REQUIRE(rejects == whole.rejects.size());
}

std::string random_json(std::mt19937& random, int depth) {
  static const std::array<std::string, 6> kScalars = {"null", "-1.5e3", "true", R"("x")", R"("},{\"a\":[1]},{")", "12"};
  unsigned kind = depth == 0 ? 0 : random() % 3;
  if (kind == 0) return kScalars[random() % kScalars.size()];
  std::string text;
  for (unsigned i = random() % 4; i > 0; --i) {
    text += (kind == 1 ? "" : "\"" + std::string(1, static_cast<char>('a' + i)) + "\":") +
            random_json(random, depth - 1) + (i > 1 ? "," : "");
  }
  return kind == 1 ? "[" + text + "]" : "{" + text + "}";
}

std::string random_content(std::mt19937& random, int depth) {
  static const std::array<std::string, 6> kTexts = {"x", " a &amp; b\r\n", "\n  ", "<![CDATA[ <p> ]]>", "<!-- c -->",
                                                    " "};
  static const std::array<std::string, 4> kNames = {"a", "b", "p", "a-name-of-more-than-thirty-two-bytes"};
  static const std::array<std::string, 4> kAttributes = {"", "", " a='1'", " b = \"&lt;\t\" a=''"};
  std::string text;
  for (unsigned left = random() % 6; left > 0; --left) {
    const std::string& name = kNames[random() % kNames.size()];
    if (depth == 0 || random() % 3 == 0) {
      text += kTexts[random() % kTexts.size()];
      continue;
    }
    text += "<" + name + kAttributes[random() % kAttributes.size()];
    text += random() % 4 == 0 ? "/>" : ">" + random_content(random, depth - 1) + "</" + name + " >";
  }
  return text;
}

constexpr const char* kConfig = R"(%records file
%skip /[ \n]+|#[^\n]*/
%token WORD /[a-z]+/
%token NUMBER /[0-9]+/ as int
%%
file : (server=block | include=WORD ';')* ;
block : name=WORD '{' (port=NUMBER ';' | location=block)* '}' ;
)";

}  // namespace

TEST_CASE("--each gives the values at a path") {
  struct Case {
    const char *format, *path, *text, *wanted;
  };
  const Case cases[] = {
      {"json", "R", R"({"a":[0],"R":[{"x": 1},2,[3],null],"z":{"R":[9]}})", R"({"x":1} 2 [3] null )"},
      {"json", "a.b", R"({"a":{"b":{"c":1}},"a.b":[2],"a":{"b":[]}})", R"({"c":1} 2 )"},
      {"json", "*", R"({"k1":{"v":1},"k2":[2,3]})", R"({"v":1} 2 3 )"},
      {"json", "rows.1.v", R"({"rows":[{"v":0},{"v":1},{"v":2}]})", "1 "},
      {"json", "i", R"([{"i":[1,2]},{"j":0},{"\u0069":3}])", "1 2 3 "},
      {"json", "*.i", R"([{"i":[1,2]},{"i":3}])", "1 2 3 "},
      {"json", "R", R"({"R":[1,{"a":oops},3]})", R"(1 <<{"a":oops},3]}>>)"},
      {"json", "R", R"({"R":[1,23)", "1 <<23>>"},
      {"json", "R", R"({"R":[1],"rest":[,]})", "1 <<,]}>>"},
      {"json", "R", R"({"R":[1]} {"R":[2]})", R"(1 <<{"R":[2]}>>)"},
      {"jsonl", "i", "{\"i\":[1,{\"k\":2}]}\n{\"j\":0}\n{\"i\":[4,}\n{\"i\":5}\n", R"(1 {"k":2} 5 <<{"i":[4,}>>)"},
      {"json-stream", "", "{\n \"a\": NaN\n}[1]{}\"s\" 3\n-Infinity", R"({"a":null} [1] {} "s" 3 null )"},
      {"json-stream", "", " \n", ""},
      {"json-stream", "", "{\"a\":1,\n{\"b\":2}\n2024-01-01\n[3]", "{\"b\":2} [3] <<{\"a\":1,\n>><<2024-01-01>>"},
      {"json-stream", "", "[\n{\"a\":x},\n{\"b\":2}\n]\n{\"c\":3}", "{\"c\":3} <<[\n{\"a\":x},\n{\"b\":2}\n]>>"},
      {"json-stream", "i", R"({"i":[1,x,2]}{"i":[3]})", "1 3 <<x,2]}>>"},
      {"json-stream", ".", "[1,[2]] 3", "1 [2] 3 "},
      {"xml", "p", "<r><p id='1'><t> A &amp; B </t><e/><t k='v'>x<![CDATA[<p>]]></t> hi </p><!-- <p/> --></r>",
       R"({"@id":"1","t":["A & B",{"@k":"v","#text":"x<p>"}],"e":null,"#text":"hi"} )"},
      {"xml", "p", "<?xml version='1.0'?><p><p>in</p></p>\n<q><p/></q> <p>t</p>\n", R"({"p":"in"} {} {"#text":"t"} )"},
      {"xml", "a/b", "<r><b>1</b><a><b>2</b><c><b>3</b></c></a></r>", R"({"#text":"2"} )"},
      {"xml", "p", "<r><p a='1' a='2'/><p>&x;</p><p/></r>", "{} <<<p a='1' a='2'/>>><<<p>&x;</p>>>"},
      {"xml", "p", "<r><p/><p><a></b></p><p/></r>", "{} <<<p><a></b></p><p/></r>>>"},
      {"xml", "p", "<r><p/></s>", "{} <<</s>>>"},
      {kConfig, "server", "a { 80; } base; # b {\nb { c { } }",
       R"({"name":"a","port":[80],"location":[]} )"
       R"({"name":"b","port":[],"location":[{"name":"c","port":[],"location":[]}]} )"},
      {kConfig, "server.*.port", "a { 80; 99999999999999999999; 81; }", "80 81 <<99999999999999999999>>"},
  };
  for (const Case& test : cases) {
    CAPTURE(test.format, test.path, test.text);
    CHECK(summary(parse_text(each(test.format, test.path), test.text)) == test.wanted);
  }
}

TEST_CASE("inner records are the same for every block size, kernel and shard, also in damaged documents") {
  std::mt19937 random(14);
  std::string json = R"({"head":[1,{"R":[0]}],"R":[)", stream, xml = "<?xml version='1.0'?>\n<r>", config, records;
  for (int i = 0; i < 60; ++i) {
    std::string value = random_json(random, 3), number = std::to_string(i);
    records += value + "\n";
    json += (i == 0 ? "" : i % 3 == 0 ? ",\n " : ",") + value;
    stream += value + "\n";
    xml += i % 7 == 0 ? "<s><![CDATA[<p n='no'/>]]><p/></s><!-- <p> -->"
                      : fmt::format("\n <p n='{0}'>a&lt;<b>{0}</b><b/></p>", i);
    config += i % 5 == 0 ? "base; # x { 1; }\n" : "s { " + number + "; l { } }\n";
  }
  const std::tuple<SharedTables, std::string, std::string> documents[] = {
      {each("json", "R"), json + R"(],"tail":[{},{}]})", records},
      {each("json-stream", ""), stream, records},
      {each("json-stream", "*.b"), stream, ""},
      {each("xml", "p"), xml + "</r>", ""},
      {each(kConfig, "server"), config, ""}};
  for (const auto& [tables, text, wanted] : documents) {
    CAPTURE(text.substr(0, 60));
    Parsed whole = require_same_everywhere(tables, text);
    CHECK(whole.rejects.empty());
    CHECK(whole.stats.fast_path_records + 2 >= whole.stats.accepted);
    CHECK((wanted.empty() ? whole.stats.accepted > 10 : whole.output == wanted));
    require_shards_join(tables, text, whole);
    for (unsigned rarity : {200, 1000}) {
      std::string damaged = mutated_text(text, random, "{}[]<>\",\n", rarity);
      CAPTURE(damaged);
      require_shards_join(tables, damaged, require_same_everywhere(tables, damaged));
    }
  }
}

TEST_CASE("records read from their marks are those of the reference driver") {
  std::mt19937 random(3);
  const std::string deep = std::string(1500, '[') + std::string(1500, ']');
  const char* const keys[] = {
      "b", "c", "\\u0062", "b.c", "bb", "c", "", "a-key-of-more-than-sixteen", "a-key-of-more-than-s"};
  std::string lines, array, forms;
  for (int i = 0; i < 120; ++i) {
    std::string record = "{";
    for (unsigned left = random() % 7; left > 0; --left) {
      record += "\"" + std::string(keys[random() % std::size(keys)]) + (i % 4 == 0 ? "\" : " : "\":") +
                random_json(random, 2) + (left > 1 ? "," : "");
    }
    record += '}';
    if (i == 70) record = deep;
    if (i % 9 == 0) record = random_json(random, 3);
    lines += record + "\n";
    array += (i == 0 ? "" : ",") + record;
    forms += i == 50 ? "(a 99999999999999999999)\n"
                     : "(f " + std::to_string(i) + (i % 3 == 0 ? " (g (h) {k:v}))\n" : " {k:(1) l:})\n");
  }
  const std::string lisp = R"(
%token ATOM /[a-z]+/
%token NUMBER /[0-9]+/ as int
%skip /[ \n]+/
%%
)",
                    value = R"(value : ATOM | NUMBER | list | map ;
list : '(' ($item=value)* ')' ;
map : '{' ($key=ATOM ':' ($value=list)? 'v'?)* '}' ;
)";
  const std::pair<SharedTables, std::string> documents[] = {
      {each("jsonl", ""), lines},
      {each("json-stream", ""), lines},
      {each("json", "R"), "{\"R\":[" + array + "]}"},
      {each("%records line" + lisp + value, ""), forms},
      {each("%records file" + lisp + "forms : (form=value)* ;\n" + value, "form"), forms}};
  const WriterOptions outputs[] = {
      {}, {.select = {"b", "c.b", "b.c", "a-key-of-more-than-sixteen", "value.1"}}, {.format = OutputFormat::kNone}};
  for (const auto& [tables, text] : documents) {
    for (const std::string& input : {text, mutated_text(text, random, "{}[]()\",:", 1500)}) {
      for (const WriterOptions& output : outputs) {
        CAPTURE(input.substr(0, 60), output.select);
        Parsed wanted =
            parse_text(tables, input, {.run = {.threads = 1, .kernel = Kernel::kReference}, .output = output});
        Parsed got = parse_text(tables, input, {.output = output});
        CHECK(got.output == wanted.output);
        CHECK(got.reject_lines == wanted.reject_lines);
        CHECK(got.stats.accepted == wanted.stats.accepted);
        CHECK((input != text || got.stats.accepted >= 119));
      }
    }
  }
}

TEST_CASE("a selected key is found however it is spelled, and the last counts") {
  std::string text, wanted;
  for (int i = 0; i < 100; ++i) {
    text += R"({"name":0,"na\u006de":1,"names":2,"a":{"b":3},"a":{"c":4},"a.b":5,"x":[)" + std::string(i, '[') +
            std::string(i, ']') + "]}\n";
    wanted += R"({"name":1,"a.b":5,"a.c":4,"nam":null})"
              "\n";
  }
  CHECK(parse_text(each("jsonl", ""), text, {.output = {.select = {"name", "a.b", "a.c", "nam"}}}).output == wanted);
}

TEST_CASE("elements read from their marks are those of the reference driver") {
  std::mt19937 random(5);
  std::string text = "<r>", crowded;
  for (int i = 0; i < 50; ++i) text += "<p>" + random_content(random, 3) + "</p>" + (i % 2 == 0 ? "\n" : "");
  for (int i = 0; i < 600; ++i) crowded += "<k" + std::to_string(i % 150) + "/>t";
  text += "<p>" + crowded + "</p></r>";
  Parsed parsed = require_same_everywhere(each("xml", "p"), text);
  CHECK(parsed.stats.accepted == 51);
}

TEST_CASE("limits apply to each inner record") {
  RunSetup small{.run = {.threads = 1, .max_record_size = 24, .max_depth = 3}};
  std::string text = R"({"R":[[1],[[[[2]]]],{"long":"xxxxxxxxxxxxxxxxxxxxxxxx","a":[1,2,3]},[[[3]]]]})";
  Parsed parsed = require_same_everywhere(each("json", "R"), text, small);
  CHECK(summary(parsed) == R"([1] [[[3]]] <<[[[[2]]]]>><<{"long":"xxxxxxxxxxxxxxx>>)");
  CHECK(parsed.rejects.at(1).record_length == 47);
  parsed = require_same_everywhere(each("xml", "p"), "<r><p>xxxxxxxxxxxxxxxxxxxxxxxx<b/></p><p>y</p></r>", small);
  CHECK(summary(parsed) == R"({"#text":"y"} <<<p>xxxxxxxxxxxxxxxxxxxxx>>)");
  for (const char* format : {"json", "jsonl"}) {
    CHECK(summary(parse_text(each(format, "R"), "{\"R\":[1,2,3]}\n,", {.run = {.threads = 1, .limit = 2}})) == "1 2 ");
  }
}

TEST_CASE("a document in which every guess is wrong gives the right records") {
  std::string text = "<r>", wanted;
  for (int i = 0; i < 300; ++i) {
    std::string name = "s" + std::to_string(i);
    text += fmt::format("<{0}><![CDATA[<p/><p/><p/><p/><p/><p/><p/><p/><p/><p/><p/><p/>]]><p i='{0}'/></{0}>", name);
    wanted += R"({"@i":")" + name + "\"}\n";
  }
  CHECK(parse_text(each("xml", "p"), text + "</r>", {.run = {.threads = 2, .block_size = 64}}).output == wanted);
}

TEST_CASE("messages name the --each and the format that fit") {
  using Paths = std::vector<std::string>;
  CHECK(paths_of_records(*each("json", ""), R"({"v":1,"d":{"rows":[{"t":[1,2]},{"t":[3]},{"t)") ==
        Paths{"d.rows", "d.rows.*.t"});
  CHECK(paths_of_records(*each("xml", ""), "<w><page><t>a</t></page><page><t>b</t></page><pa").at(0) == "page");
  Parsed huge = parse_text(each("json", ""), R"({"Records":[1,2,3,4,5,6,7,8,9,10,11,12,13]})",
                           {.run = {.threads = 1, .max_record_size = 32}});
  CHECK(huge.rejects.at(0).message.find("--each Records") != std::string::npos);
  for (const char* format : {"json", "jsonl"}) {
    for (const char* text : {R"({"a":NaN})", "[1,-Infinity]"}) {
      CHECK(parse_text(each(format, ""), text).rejects.at(0).message.find("json-stream") != std::string::npos);
    }
  }
}

}  // namespace shiftwork::test
