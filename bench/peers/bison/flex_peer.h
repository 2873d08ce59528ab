// The start of every flex + Bison peer: large reads, and a stop at the first error.
#pragma once

#include "bench/peers/peer.h"

#define YY_BUF_SIZE (256 << 10)
#define YY_READ_BUF_SIZE YY_BUF_SIZE

int yyparse();
extern FILE* yyin;

inline void yyerror(const char* message) { peer::fail(message); }

inline int parse_with_flex(int argc, char** argv) {
  yyin = fdopen(peer::open_input(argc, argv), "r");
  yyparse();
  return peer::print_count();
}
