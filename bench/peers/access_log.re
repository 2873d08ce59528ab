// The field spans of an access log. No field holds a line feed and every block ends in one, so no bounds are checked.
#include "bench/peers/peer.h"

static void match_lines(std::string_view text) {
  const auto* YYCURSOR = reinterpret_cast<const unsigned char*>(text.data());
  const unsigned char *end = YYCURSOR + text.size(), *YYMARKER;
  const unsigned char *client, *ident, *user, *time, *request, *status, *bytes, *referer, *agent;
  /*!stags:re2c format = 'const unsigned char* @@;'; */
  while (YYCURSOR < end) {
    /*!re2c
      re2c:define:YYCTYPE = "unsigned char";
      re2c:yyfill:enable = 0;

      word = [^ \n]+;
      number = [0-9]+ | "-";
      quoted = ["] ([^"\\\n] | [\\] [^\n])* ["];

      @client word " " @ident word " " @user word " [" @time [^\]\n]+ "] " @request quoted " "
      @status number " " @bytes number (" " @referer quoted " " @agent quoted)? "\n" {
        const unsigned char* fields[] = {client, ident, user, time, request, status, bytes, referer, agent, YYCURSOR};
        peer::keep(fields);
        ++peer::records;
        continue;
      }
      * { peer::fail("syntax error"); }
    */
  }
}

int main(int argc, char** argv) {
  peer::for_each_block(peer::open_input(argc, argv), match_lines);
  return peer::print_count();
}
