/* A token takes the space after it, which halves the number of matches. */
%option noyywrap nounput noinput never-interactive
%{
#define YY_USER_ACTION yylval = {offset, offset + yyleng}, offset += yyleng;
static uint64_t offset;
%}
%%
([0-9]+|-)" "?             return NUMBER;
[^ \n"\[][^ \n]*" "?       return WORD;
\[[^\]\n]+"] "             return BRACKETED;
\"([^"\\\n]|\\.)*\"" "?    return QUOTED;
\n                         return LINE_END;
.                          return YYUNDEF;
