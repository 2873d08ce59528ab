/* Validates JSON lines. It builds nothing. */
%code {
#include "bench/peers/bison/flex_peer.h"

int yylex();
}
%define api.token.raw
%token STRING SCALAR OPEN_OBJECT CLOSE_OBJECT OPEN_ARRAY CLOSE_ARRAY COLON COMMA LINE_END
%%
lines: %empty | lines value LINE_END { ++peer::records; };
value: STRING
     | SCALAR
     | OPEN_OBJECT CLOSE_OBJECT
     | OPEN_OBJECT members CLOSE_OBJECT
     | OPEN_ARRAY CLOSE_ARRAY
     | OPEN_ARRAY values CLOSE_ARRAY;
members: STRING COLON value | members COMMA STRING COLON value;
values: value | values COMMA value;
%%
#include "json_lexer.inc"

int main(int argc, char** argv) { return parse_with_flex(argc, argv); }
