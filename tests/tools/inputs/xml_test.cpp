#include "tests/tools/inputs/cases.h"

namespace shiftwork::test {
namespace {

TEST_CASE("xml: what is not well-formed is rejected in XML's own words") {
  for (auto [document, message] : {
           std::pair{"<a>&#0;</a>", "1:4: rejected: &#0; is no character"},
           {"<a b='&#xD800;'/>", "1:7: rejected: &#xD800; is no character"},
           {"<a>&#65535;</a>", "is no character"},
           {"<a>&#1114112;</a>", "is no character"},
           {"<a>\x1B</a>", "control character 0x1B"},
           {"<a>x]]></a>", "]]&gt;"},
           {"<a>x < y</a>", "1:6: rejected: a < that starts no tag must be written &lt;"},
           {"<a b='x<y'/>", "&lt;"},
           {"<a>R&D</a>", "1:5: rejected: an & that starts no entity must be written &amp;"},
           {"<a b=\"?x=1&y=2\"/>", "1:11: rejected: an &"},
           {"<a><b></a>", "1:7: rejected: mismatched tag: </a> does not close <b>"},
           {"<a><b/>", "ends before </a>"},
           {"<Event id=\"1\"/>\n<Event id=\"2\"/>\n", "2:1: rejected: <Event> is a second root element; --each Event"},
       }) {
    check_cases({{"xml", document, "", message, 1}});
  }
  check_cases(
      {{"xml --select children", "<a>]]&gt;&#9;&#x20;&#0065;]]</a>", R"({'children':[']]>\t A]]']})"},
       {"xml --to none", "<a>&#55295;&#57344;&#65533;&#65536;&#1114111;&#xd7ff;&#xE000;&#xFFFD;&#x10FFFF;</a>"}});
}

TEST_CASE("xml: white space in an attribute's value is a space, unless it is a reference") {
  const std::string document = "<a t=\"one\ntwo\r\n\tthree&#10;\" u='\t'/>";
  check_cases({{"xml --select attributes", document, R"({'attributes':{'t':'one two  three\n','u':' '}})"},
               {"xml --select attributes.u --to csv --raw-cells", document, "attributes.u  "}});
}

TEST_CASE("xml: the entities of the internal subset are expanded, within bounds") {
  auto with = [](const std::string& subset, const std::string& root) { return "<!DOCTYPE d [" + subset + "]>" + root; };
  std::string laughs = "<!ENTITY e0 'ha'>";
  for (int i = 1; i < 9; ++i)
    laughs += "<!ENTITY e" + std::to_string(i) + " '" + repeated("&e" + std::to_string(i - 1) + ";", 10) + "'>";
  const std::string children = "xml --select children";
  check_cases({
      {children, with("<!ENTITY n 'noun'><!ENTITY n 'later'>", "<d>&n;<!-- &n; -->&amp;n;<![CDATA[&n;]]></d>"),
       "{'children':['noun','&n;','&n;']}"},
      {"xml --select attributes", with("<!ENTITY q '\"&r;'><!ENTITY r '&#38;#60;'>", "<d a=\"&q;>\" b='&r;'/>"),
       R"({'attributes':{'a':'\'<>','b':'<'}})"},
      {children, with("<!ENTITY b '<b c=\"&t;\"/>'><!ENTITY t 'x'>", "<d>&b;</d>"),
       "{'children':[{'name':'b','attributes':{'c':'x'},'children':[]}]}"},
      {children, with("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "<d>&a;</d>"), "{'children':['&a;']}", "contains itself"},
      {children, with(laughs, "<d>&e8;</d>"), "{'children':['&e8;']}", "too large"},
      {children, with("<!ENTITY x SYSTEM 'x.xml'>", "<d>&x;</d>"), "{'children':['&x;']}", "external entity &x;"},
      {children, with("<!ATTLIST d a CDATA 'x'>", "<d/>"), "{'children':[]}", "default attributes of <d>"},
      {"xml --to none --max-record-size 1K",
       with("<!ENTITY x '" + repeated("x", 50'000) + "'>", "<d>" + repeated("&x;", 5000) + "</d>"), "",
       "over 100 times", 2},
  });
}

TEST_CASE("an XML declaration names the encoding only of XML, and never against the user") {
  const std::string declaration = "<?xml version='1.0' encoding='ISO-8859-1'?>";
  check_cases({
      {"xml --select children", declaration + "<a>\xE9</a>", "{'children':['é']}"},
      {"auto --select children --to csv", declaration + "<a>\xE9</a>", "children '[''é'']'", "as xml"},
      {"xml --select children --input-encoding utf-8", declaration + "<a>é</a>", "{'children':['é']}"},
      {"'pattern:%{}>%{t}'", declaration + "é\n", "{'t':'é'}"},
  });
}

}  // namespace
}  // namespace shiftwork::test
