#include "bench/corpus/records.h"

namespace corpus {

void url_path(Writer& out) {
  out.put("/").words(4, "/");
  if (out.percent(35)) out.put("/").number(out.skewed(24));
  out.one_of({"", "", "/", ".html", ".png", ".js", ".css", ".json"});
  if (out.percent(25)) out.put("?").word().put("=").words(3, "+").put("&sid=").hex(8);
}

void agent_of(Writer& out, uint64_t client) {
  uint64_t traits = scramble(client), version = 90 + (traits >> 8) % 40, build = (traits >> 16) % 200;
  switch (traits % 8) {
    case 0: out.put("curl/8.").number(build % 12).put(".1"); break;
    case 1: out.put("Mozilla/5.0 (compatible; ").word_for(build).put("bot/2.1; +https://example.org/bot)"); break;
    case 2:
      out.put("Mozilla/5.0 (X11; Linux x86_64; rv:").number(version).put(".0) Gecko/20100101 Firefox/");
      out.number(version).put(".0");
      break;
    case 3:
    case 4:
      out.put("Mozilla/5.0 (iPhone; CPU iPhone OS ").number(version / 7).put("_").number(build % 7);
      out.put(" like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E148");
      break;
    default:
      out.put("Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/");
      out.number(version).put(".0.").number(version * 51).put(".").number(build).put(" Safari/537.36");
  }
}

// The status is 500 or more in 4% of the lines.
void access_line(Writer& out) {
  uint64_t client = out.percent(50) ? out.skewed(22) : out.below(1 << 20);
  out.address_of(client).put(" - ");
  client % 16 == 5 ? out.word_for(client / 16) : out.put("-");
  out.now(" [%d/%b/%Y:%T +0000] \"").one_of({"GET ", "GET ", "GET ", "GET ", "GET ", "POST ", "PUT ", "HEAD "});
  url_path(out);
  out.one_of({" HTTP/1.1\" ", " HTTP/1.1\" ", " HTTP/2.0\" "});
  uint64_t outcome = out.below(100);
  if (outcome < 8) {
    out.put("304 -");
  } else {
    if (outcome < 12) out.one_of({"500 ", "502 ", "503 "});
    if (outcome >= 12) outcome < 24 ? out.one_of({"301 ", "302 ", "403 ", "404 "}) : out.put("200 ");
    out.number(100 + out.skewed(20));
  }
  out.put(" \"");
  if (out.percent(55)) {
    url_path(out.put("https://").word_for(out.skewed(8)).put(".example.com"));
  } else {
    out.put("-");
  }
  agent_of(out.put("\" \""), client);
  out.put("\"\n");
}

// One line in ten is cut short, anywhere before its status.
void damaged_access_line(Writer& out) {
  size_t start = out.text.size();
  access_line(out);
  if (!out.percent(10)) return;
  out.text.resize(out.between(1, out.text.find("\" ", start) - start) + start);
  out.put("\n");
}

}  // namespace corpus
