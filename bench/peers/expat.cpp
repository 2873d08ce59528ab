// Checks that an XML file is well formed, and counts the elements that the second argument names.
#include <expat.h>

#include "bench/peers/peer.h"

int main(int argc, char** argv) {
  int file = peer::open_input(argc, argv);
  if (argc != 3) peer::fail("the second argument must be the name of an element");
  XML_Parser parser = XML_ParserCreate(nullptr);
  XML_SetUserData(parser, argv[2]);
  XML_SetStartElementHandler(parser, [](void* wanted, const char* name, const char**) {
    if (std::strcmp(name, static_cast<const char*>(wanted)) == 0) ++peer::records;
  });
  for (size_t got = 1; got > 0;) {
    got = peer::read_some(file, XML_GetBuffer(parser, peer::kBufferSize), peer::kBufferSize);
    if (XML_ParseBuffer(parser, static_cast<int>(got), got == 0) != XML_STATUS_OK) {
      peer::fail(XML_ErrorString(XML_GetErrorCode(parser)));
    }
  }
  return peer::print_count();
}
