#include <array>
#include <utility>

#include "bench/corpus/records.h"

namespace corpus {
namespace {

Writer& json_text(Writer& out, uint64_t most_words) {
  out.put("\"").words(most_words);
  if (out.percent(12)) out.one_of({"é", " \\\"ok\\\"", "\\n", " → ", "\\u00fc", " {[,"}).word();
  return out.put("\"");
}

template <class Element>
void json_array(Writer& out, uint64_t most, Element element) {
  out.put("[");
  for (uint64_t left = out.below(most + 1); left > 0; --left) {
    element();
    if (left > 1) out.put(",");
  }
  out.put("]");
}

void actor(Writer& out) {
  uint64_t id = out.skewed(22);
  out.put(R"("actor":{"id":)").number(id);
  if (out.percent(40)) out.put(R"(,"admin":)").one_of({"true", "false", "false"});
  out.put(R"(,"name":")").word_for(id).number(id % 997).put("\"");
  if (out.percent(50)) out.put(R"(,"address":")").address_of(id).put("\"");
  if (out.percent(25)) json_array(out.put(R"(,"roles":)"), 3, [&] { json_text(out, 1); });
  out.put("}");
}

void request(Writer& out) {
  out.put(R"("request":{"path":"/)").words(4, "/").put("\"");
  if (out.percent(60)) out.put(R"(,"status":)").one_of({"200", "200", "201", "404", "500", "null"});
  if (out.percent(40)) {
    out.put(R"(,"headers":{"host":")").word().put(".example.com\"");
    if (out.percent(50)) out.put(R"(,"etag":")").hex(12).put("\"");
    if (out.percent(50)) out.put(R"(,"length":)").number(out.skewed(20));
    out.put("}");
  }
  out.put("}");
}

void items(Writer& out) {
  json_array(out.put(R"("items":)"), 4, [&] {
    out.put(R"({"id":)").number(out.skewed(20));
    if (out.percent(70)) out.put(R"(,"price":)").price();
    if (out.percent(40)) json_text(out.put(R"(,"name":)"), 3);
    if (out.percent(25)) json_array(out.put(R"(,"sizes":)"), 4, [&] { out.number(out.skewed(8)); });
    out.put("}");
  });
}

void error(Writer& out) {
  out.put(R"("error":)");
  if (out.percent(50)) {
    out.put("null");
  } else {
    json_text(out.put(R"({"code":)").number(out.skewed(10)).put(R"(,"type":)"), 2).put("}");
  }
}

struct Member {
  uint64_t percent;
  void (*write)(Writer&);
};

constexpr auto kEventMembers = std::to_array<Member>({
    {100, [](Writer& out) { out.now(R"("time":"%Y-%m-%dT%T.%fZ")"); }},
    {100, [](Writer& out) { out.put(R"("type":")").word_for(out.skewed(6)).put("\""); }},
    {100, actor},
    {55, request},
    {45, items},
    {25, error},
    {65, [](Writer& out) { json_text(out.put(R"("message":)"), 14); }},
    {40, [](Writer& out) { json_array(out.put(R"("tags":)"), 5, [&] { json_text(out, 1); }); }},
    {45, [](Writer& out) { out.put(R"("trace":")").hex(16).put("\""); }},
    {45, [](Writer& out) { out.put(R"("seconds":)").price(); }},
    {35,
     [](Writer& out) {
       out.put(R"("cached":)").one_of({"true", "false"});
     }},
    {25,
     [](Writer& out) {
       out.put(R"("place":{"lat":)")
           .number(out.below(90))
           .put(".")
           .number(out.below(10000), 4)
           .put(R"(,"lon":-)")
           .number(1 + out.below(179))
           .put(".")
           .number(out.below(10000), 4)
           .put("}");
     }},
});

}  // namespace

// Members come and go at every level and change places, so a sequence of tokens seldom recurs. A key keeps its type.
void json_event(Writer& out) {
  auto members = kEventMembers;
  for (size_t last = members.size() - 1; last > 0; --last) std::swap(members[last], members[out.below(last + 1)]);
  out.put(R"({"id":)").number(5'000'000'000 + out.records);
  for (const Member& member : members) {
    if (out.percent(member.percent)) member.write(out.put(","));
  }
  out.put("}");
}

// Every record has the same structure.
void json_status(Writer& out) {
  out.put(R"({"id":)").number(out.skewed(24)).put(R"(,"type":")").word().now(R"(","time":"%Y-%m-%dT%TZ")");
  out.put(R"(,"client":{"address":")").address().put(R"(","secure":true},"path":")").words(6, "/");
  out.put(R"(","seconds":)").price().put(R"(,"message":")").words(20).put("\"}");
}

void xml_page(Writer& out) {
  out.put("  <page id=\"").number(out.records).put(out.percent(20) ? "\" locked=\"yes\">\n" : "\">\n");
  out.put("    <title>").words(4).put("</title>\n");
  if (out.percent(15)) out.put("    <redirect title=\"").words(3).put("\"/>\n");
  if (out.percent(3)) out.put("    <!-- was <page> ").number(out.skewed(20)).put(" -->\n");
  for (uint64_t left = out.below(4); left > 0; --left) {
    out.put("    <tag k=\"").word_for(out.skewed(7)).put("\" v=\"").words(2).put("\"/>\n");
  }
  for (uint64_t left = 1 + out.skewed(2); left > 0; --left) {
    out.put("    <revision>\n      <id>").number(out.below(900'000'000));
    out.now("</id>\n      <timestamp>%Y-%m-%dT%TZ</timestamp>\n      <contributor>");
    out.percent(70) ? out.put("<name>").word().put("</name>") : out.put("<ip>").address().put("</ip>");
    out.put("</contributor>\n");
    if (out.percent(30)) out.put("      <minor/>\n");
    if (out.percent(50)) out.put("      <comment>").words(8).put("</comment>\n");
    out.put("      <text bytes=\"").number(out.skewed(16)).put("\">").words(24);
    if (out.percent(30)) out.one_of({" &amp; ", " &lt;ref&gt; ", " é ", " &#8211; ", ".\n"}).words(24);
    if (out.percent(3)) out.put("<![CDATA[ <page> ").words(4).put("]]>");
    out.put("</text>\n    </revision>\n");
  }
  out.put("  </page>\n");
}

void xml_document(Writer& out) {
  out.put("<dump>\n");
  for (uint64_t left = out.between(100, 500); left > 0; --left) xml_page(out);
  out.put("</dump>\n");
}

}  // namespace corpus
