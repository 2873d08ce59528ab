/* A token takes the blanks before it, which halves the number of matches. */
%option noyywrap nounput noinput never-interactive
%{
#include <charconv>

static inline long read_number(const char* text, const char* end) {
  while (*text < '0') ++text;
  long value = 0;
  refuse_if(std::from_chars(text, end, value).ec != std::errc());
  return value;
}
%}
BLANKS [ \t]*
%%
{BLANKS}[0-9]+   { yylval = read_number(yytext, yytext + yyleng); return NUMBER; }
{BLANKS}"+"      return PLUS;
{BLANKS}"-"      return MINUS;
{BLANKS}"*"      return STAR;
{BLANKS}"/"      return SLASH;
{BLANKS}"("      return OPEN;
{BLANKS}")"      return CLOSE;
{BLANKS}\n       return LINE_END;
.                return YYUNDEF;
