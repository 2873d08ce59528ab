#include "engine/tables/layout_set.h"
#include "tests/formats/patterns/matching.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

constexpr const char* kCombinedLine =
    R"(2001:db8::7 - ada [17/May/2024:10:05:03 +0200] "GET /é?a=1 HTTP/1.1" 200 - "-" "x \"y\"")";

std::string fault_of_layouts(const std::vector<std::string>& formats, const FormatSettings& settings = {}) {
  try {
    layout_tables(formats, settings);
  } catch (const Error& error) {
    return error.what();
  }
  return "no fault";
}

}  // namespace

TEST_CASE("layouts give their fields") {
  struct Case {
    std::vector<std::string> formats;
    std::string text, records;
  };
  const Case cases[] = {
      {{R"(regex:(?<k>\w+)=(?P<v>\d+)?)"}, "so a=1\nb=x", "{\"k\":\"a\",\"v\":\"1\"}\n{\"k\":\"b\",\"v\":null}\n"},
      {{"regex:(?<all>(?<first>.).*)"}, "été", "{\"all\":\"été\",\"first\":\"é\"}\n"},
      {{"regex:(?<all>.*)"}, "caf\xE9 noir", "{\"all\":\"caf\\\\xE9 noir\"}\n"},
      {{R"(regex:(?<w>\w+) \k<w>)"}, "a b b", "{\"w\":\"b\"}\n"},
      {{"grok:%{INT:[a][b]:int} %{NOTSPACE:c-d:float} (?<e.f>x)"},
       "-4 - x",
       "{\"a.b\":-4,\"c-d\":null,\"e.f\":\"x\"}\n"},
      {{"grok:%{IP:ip} %{IP:next}"},
       "::ffff:1.2.3.4 1:2:3:4:5:6:7::",
       "{\"ip\":\"::ffff:1.2.3.4\",\"next\":\"1:2:3:4:5:6:7::\"}\n"},
      {{"grok:(?<path>(/[[[:alnum:]]_.]*)+) (?<rest>[][:digit:]]+)"},
       "/a_b/c.d 1]",
       "{\"path\":\"/a_b/c.d\",\"rest\":\"1]\"}\n"},
      {{"grok:%{IP:a}( %{IP})? ?%{IP}? ?%{IP}? ?%{IP}? ?%{IP}? ?%{IP}? ?%{IP}?"}, "::1 ::2", "{\"a\":\"::1\"}\n"},
      {{"grok:%{SYSLOGLINE}"},
       "May  7 10:05:03 web1 sshd[27]: hi",
       R"({"timestamp":"May  7 10:05:03","timestamp8601":null,"facility":null,"priority":null,"logsource":"web1",)"
       R"("program":"sshd","pid":"27","message":"hi"})"
       "\n"},
      {{"pattern:%{n:int} %{text}", "grok:^%{WORD:text}!", "nginx:$status|$n"},
       "1 a b\nyes! no\n200|x",
       "{\"n\":1,\"text\":\"a b\",\"status\":null}\n{\"n\":null,\"text\":\"yes\",\"status\":null}\n"
       "{\"n\":\"x\",\"text\":null,\"status\":200}\n"},
  };
  for (const Case& one : cases) {
    CAPTURE(one.formats);
    CHECK(parse_text(layout_tables(one.formats), one.text).output == one.records);
  }
}

TEST_CASE("the combined log is on the fast path, with the same result everywhere") {
  std::mt19937 random(1);
  std::string text;
  for (int i = 0; i < 100; ++i) text += std::string(kCombinedLine) + "\n";
  SharedTables tables = layout_tables({"grok:%{COMBINEDAPACHELOG}"});
  Parsed parsed = parse_text(tables, text);
  CHECK(parsed.stats.fast_path_records == 100);
  CHECK(parsed.output.starts_with(
      R"({"clientip":"2001:db8::7","ident":"-","auth":"ada","timestamp":"17/May/2024:10:05:03 +0200","verb":"GET",)"
      R"("request":"/é?a=1","httpversion":"1.1","rawrequest":null,"response":"200","bytes":null,"referrer":"\"-\"",)"));
  CHECK(require_same_everywhere(tables, mutated_text(text, random, std::string("\" 1.\r\n\xE9\\\0", 9), 60))
            .stats.rejected > 0);
}

TEST_CASE("mixed layouts give the same result everywhere") {
  std::mt19937 random(2);
  std::string text;
  for (int i = 0; i < 60; ++i) text += "12 [warn] full\nid=7 ok\nhello hello\n";
  SharedTables tables =
      layout_tables({R"(regex:id=(?<n>\d+))", "pattern:%{n:int} [%{level}] %{message}", R"(regex:(?<message>\w+) \1)"});
  CHECK(require_same_everywhere(tables, mutated_text(text, random, " [=\r\n", 30)).stats.fast_path_records > 30);
}

TEST_CASE("a line that reaches the match limit is a reject, and the stats say why PCRE2 runs") {
  SharedTables tables = layout_tables({R"(regex:^(?<a>a+)+\1$)", "regex:(?<rest>.*)"});
  Parsed parsed = parse_text(tables, std::string(60, 'a') + "b\naa\n");
  REQUIRE(parsed.rejects.size() == 1);
  CHECK(parsed.rejects[0].message.starts_with("the pattern reached PCRE2's match limit"));
  CHECK(parsed.stats.accepted == 1);
  CHECK(tables->layouts->notes[0].ends_with("because it has a back-reference"));
}

TEST_CASE("a record's later lines stay in its message") {
  SharedTables tables = layout_tables({"grok:%{INT:n} %{GREEDYDATA:message}"}, {.record_start = "[0-9]"});
  CHECK(parse_text(tables, "1 a\r\n b\r\n2 c\n d\n").output ==
        "{\"n\":\"1\",\"message\":\"a\\n b\"}\n{\"n\":\"2\",\"message\":\"c\\n d\"}\n");
}

TEST_CASE("files of patterns add to the library and replace its names") {
  TempDir folder;
  std::string file =
      folder.write("mine", "\xEF\xBB\xBF# ours\r\nORDER\t#%{INT:id:int}\r\n\r\nWORD [a-c]+\nLOOP %{LOOP}\n");
  for (const std::string& path : {file, folder.path()}) {
    CHECK(parse_text(layout_tables({"grok:%{ORDER} %{WORD:w}"}, {.pattern_files = {path}}), "#7 abd").output ==
          "{\"id\":7,\"w\":\"ab\"}\n");
  }
  CHECK(fault_of_layouts({"grok:%{LOOP:a}"}, {.pattern_files = {file}}).ends_with("LOOP is defined by itself"));
  CHECK(fault_of_layouts({"grok:%{A:a}"}, {.pattern_files = {folder.write("bad", "\nA\n")}})
            .ends_with("bad:2:1: expected a name, a space and its pattern"));
}

TEST_CASE("faults in layouts have their place") {
  CHECK(fault_of_layouts({"regex:(?<a>x"}) == "regex:1:7: missing closing parenthesis");
  CHECK(fault_of_layouts({"regex:(x)"}).starts_with("regex:1:1: the pattern has no field"));
  CHECK(fault_of_layouts({"grok:a %{NUMBR:n}"}) == "grok:1:3: there is no pattern 'NUMBR'; did you mean 'NUMBER'?");
  CHECK(fault_of_layouts({"grok:%{INT:n:date}"}).starts_with("grok:1:1: 'date' is no type"));
  CHECK(fault_of_layouts({"grok:%{INT:n})"}) == "grok:1:9: unmatched closing parenthesis");
  CHECK(fault_of_layouts({"regex:(?<a>x)", "jsonl"}).starts_with("--or joins layouts"));
}

}  // namespace shiftwork::test
