/* The scanner of script.y. Comments nest. */
%{
#include "script.tab.h"
void yyerror(const char* message);
static int depth;
%}
%option noyywrap
%x COMMENT
DIGIT  [0-9]
LETTER [A-Za-z_]
%%
[ \t\r\n]+
"/*"                         { depth = 1; BEGIN(COMMENT); }
<COMMENT>{
  "/*"                       ++depth;
  "*/"                       { if (--depth == 0) BEGIN(INITIAL); }
  .|\n
  <<EOF>>                    { yyerror("the comment is never closed"); yyterminate(); }
}
function                     return FUNCTION;
if                           return IF;
else                         return ELSE;
while                        return WHILE;
return                       return RETURN;
"&&"                         return AND;
"||"                         return OR;
"=="                         return EQUAL;
"!="                         return UNEQUAL;
"<="                         return AT_MOST;
">="                         return AT_LEAST;
{LETTER}({LETTER}|{DIGIT})*  return NAME;
{DIGIT}+("."{DIGIT}+)?       return NUMBER;
\"([^"\\\n]|\\.)*\"          return STRING;
.                            return yytext[0];
