#include <fmt/format.h>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

Outcome parse_xml(const std::string& document) { return shell("shiftwork parse xml --rejects /dev/stdout", document); }

TEST_CASE("xml gives the element tree") {
  auto [document, rest] = GENERATE(table<std::string, std::string>({
      {"<a/>", R"("attributes":{},"children":[])"},
      {"<a\n x = '&lt;\"' y=\"\"\n></a\n>\n", R"("attributes":{"x":"<\"","y":""},"children":[])"},
      {"<a>&#65;&#x20AC;&amp;lt; > </a>", R"("attributes":{},"children":["A€&lt; > "])"},
      {"<a>x<!-- <b> --><?p <c>?><![CDATA[&amp;]]]]></a>", R"("attributes":{},"children":["x","&amp;]]"])"},
      {"<a>\n  <![CDATA[x]]> <![CDATA[y]]>\n</a>", R"("attributes":{},"children":["x"," ","y"])"},
      {"<!DOCTYPE a [<!-- ]> --><!ENTITY e SYSTEM 'other.xml'>]><a x='&e;'>&e;</a>",
       R"("attributes":{"x":"&e;"},"children":["&e;"])"},
  }));
  CHECK(parse_xml(document).out == R"({"name":"a",)" + rest + "}\n");
}

TEST_CASE("xml rejects a malformed document at its fault") {
  auto [document, offset, message] = GENERATE(table<std::string, int, std::string>({
      {"<a><b></a></b>", 6, "mismatched tag: </a> does not close <b>"},
      {"<a x='1' y='2'\n   x='3'/>", 18, "duplicate attribute x"},
      {"<a><b>x&nbsp;</b></a>", 0, "undefined entity in: x&nbsp;"},
      {"<a/><b/>", 4, ""},
      {"<a x=1/>", 5, ""},
      {"<a>", 3, ""},
  }));
  Outcome outcome = parse_xml(document);
  INFO(outcome.out);
  CHECK(outcome.status == 1);
  CHECK(outcome.out.find(fmt::format(R"("offset":{},"message":"{})", offset, message)) != std::string::npos);
}

TEST_CASE("xml nests as deep as it likes") {
  constexpr int kDepth = 50'000;
  std::string document;
  for (int i = 0; i < 2 * kDepth; ++i) document += i < kDepth ? "<a>" : "</a>";
  Outcome outcome = parse_xml(document);
  CHECK(outcome.status == 0);
  CHECK(outcome.out.size() == kDepth * std::string(R"({"name":"a","attributes":{},"children":[]})").size() + 1);
}

}  // namespace
}  // namespace shiftwork::test
