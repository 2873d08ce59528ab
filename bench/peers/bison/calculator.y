/* The rules of corpora/expression/calculator.lr, with the same checks for overflow and division by zero. */
%code {
#include "bench/peers/bison/flex_peer.h"

int yylex();

static inline void refuse_if(bool fault) {
  if (fault) [[unlikely]] yyerror("overflow or division by zero");
}
}
%define api.token.raw
%define api.value.type {long}
%token NUMBER PLUS MINUS STAR SLASH OPEN CLOSE LINE_END
%%
lines: %empty {} | lines sum LINE_END { peer::keep($2); ++peer::records; };
sum: product
   | sum PLUS product { refuse_if(__builtin_add_overflow($1, $3, &$$)); }
   | sum MINUS product { refuse_if(__builtin_sub_overflow($1, $3, &$$)); };
product: factor
       | product STAR factor { refuse_if(__builtin_mul_overflow($1, $3, &$$)); }
       | product SLASH factor { refuse_if($3 == 0 || ($3 == -1 && $1 == INT64_MIN)); $$ = $1 / $3; };
factor: NUMBER
      | MINUS factor { refuse_if(__builtin_sub_overflow(0, $2, &$$)); }
      | OPEN sum CLOSE { $$ = $2; };
%%
#include "calculator_lexer.inc"

int main(int argc, char** argv) { return parse_with_flex(argc, argv); }
