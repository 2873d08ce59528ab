%option noyywrap nounput noinput never-interactive
TAIL       [\x80-\xbf]
TWO        [\xc2-\xdf]{TAIL}
THREE      (\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef]{TAIL}|\xed[\x80-\x9f]){TAIL}
FOUR       (\xf0[\x90-\xbf]|[\xf1-\xf3]{TAIL}|\xf4[\x80-\x8f]){TAIL}{TAIL}
CHARACTER  [ !#-\[\]-\x7f]|{TWO}|{THREE}|{FOUR}
ESCAPE     \\(["\\/bfnrt]|u[0-9A-Fa-f]{4})
%%
\"({CHARACTER}|{ESCAPE})*\"                       return STRING;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([Ee][+-]?[0-9]+)?    return SCALAR;
true|false|null                                   return SCALAR;
"{"                                               return OPEN_OBJECT;
"}"                                               return CLOSE_OBJECT;
"["                                               return OPEN_ARRAY;
"]"                                               return CLOSE_ARRAY;
":"                                               return COLON;
","                                               return COMMA;
\n                                                return LINE_END;
[ \t\r]+                                          ;
.                                                 return YYUNDEF;
