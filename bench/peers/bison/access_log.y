/* The field spans of an access log. */
%code requires {
#include "bench/peers/bison/flex_peer.h"

struct Span {
  uint64_t begin, end;
};
}
%code {
int yylex();

static Span fields[9];
}
%define api.token.raw
%define api.value.type {Span}
%token WORD NUMBER BRACKETED QUOTED LINE_END
%%
log: %empty | log line { peer::keep(fields); ++peer::records; };
line: name name name BRACKETED QUOTED NUMBER NUMBER headers LINE_END {
  fields[0] = $1, fields[1] = $2, fields[2] = $3, fields[3] = $4, fields[4] = $5, fields[5] = $6, fields[6] = $7;
};
name: WORD | NUMBER;
headers: %empty { fields[7] = fields[8] = {}; } | QUOTED QUOTED { fields[7] = $1, fields[8] = $2; };
%%
#include "access_log_lexer.inc"

int main(int argc, char** argv) { return parse_with_flex(argc, argv); }
