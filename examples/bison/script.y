/* A small scripting language, with one rule for each level of precedence. */
%{
int yylex(void);
void yyerror(const char* message);
%}
%token NAME "name" NUMBER "number" STRING "string"
%token FUNCTION "function" IF "if" ELSE "else" WHILE "while" RETURN "return"
%token AND "&&" OR "||" EQUAL "==" UNEQUAL "!=" AT_MOST "<=" AT_LEAST ">="
%%
script      : statements ;
statements  : %empty | statement statements ;
statement   : "function" NAME '(' parameters ')' block
            | "while" expression block
            | branch
            | "return" expression ';'
            | NAME '=' expression ';'
            | call ';' ;
branch      : "if" expression block
            | "if" expression block "else" block
            | "if" expression block "else" branch ;
block       : '{' statements '}' ;
parameters  : %empty | names ;
names       : NAME | names ',' NAME ;
expression  : conjunction | expression "||" conjunction ;
conjunction : comparison | conjunction "&&" comparison ;
comparison  : sum | comparison relation sum ;
relation    : "==" | "!=" | '<' | '>' | "<=" | ">=" ;
sum         : product | sum '+' product | sum '-' product ;
product     : unary | product '*' unary | product '/' unary | product '%' unary ;
unary       : primary | '-' unary | '!' unary ;
primary     : NAME | NUMBER | STRING | call | '(' expression ')' ;
call        : NAME '(' ')' | NAME '(' arguments ')' ;
arguments   : expression | arguments ',' expression ;
