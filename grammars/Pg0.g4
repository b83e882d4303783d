// PG0.5, by Ohno Tomoaki. Keywords ignore letter case.
//
// Before parsing, the front end keeps only the NEWLINEs that end a statement, adds one before a
// block's '}' and the end of the file, and gives the braces of array literals types of their own.
grammar Pg0;

tokens { LIST_OPEN, LIST_CLOSE }

program: (definition | statement)* EOF;
definition: FUNCTION NAME LPAREN (parameter (COMMA parameter)*)? RPAREN NEWLINE? block;
parameter: BIT_AND? NAME (LBRACKET RBRACKET)? (ASSIGN expression)?;

statement: block | ifStatement | whileLoop | forLoop | switchStatement | directive | simple
         | SEMICOLON | NEWLINE;
simple: (declarations | doLoop | jump | assignments) (SEMICOLON | NEWLINE);
block: LBRACE statement* RBRACE;
condition: LPAREN expression RPAREN;
ifStatement: IF condition NEWLINE? block (ELSE (IF condition NEWLINE?)? block)*;
whileLoop: WHILE condition NEWLINE? block;
doLoop: DO block WHILE condition;
forLoop: FOR LPAREN (declarations | assignments)? SEMICOLON expression? SEMICOLON assignments?
         RPAREN NEWLINE? statement;
switchStatement: SWITCH condition NEWLINE? LBRACE (caseLabel | statement)* RBRACE;
caseLabel: (CASE expression | DEFAULT) COLON;
jump: BREAK | CONTINUE | (RETURN | EXIT) expression?;
directive: DIRECTIVE LPAREN STRING RPAREN;
declarations: VAR declaration (COMMA declaration)*;
declaration: NAME (LBRACKET RBRACKET)? (ASSIGN assignmentExpr)?;
assignments: assignmentExpr (COMMA assignmentExpr)*;

assignmentExpr: expression ((ASSIGN | COMPOUND_ASSIGN) assignmentExpr)?;
expression: andExpr (OR andExpr)*;
andExpr: bitOrExpr (AND bitOrExpr)*;
bitOrExpr: bitXorExpr (BIT_OR bitXorExpr)*;
bitXorExpr: bitAndExpr (BIT_XOR bitAndExpr)*;
bitAndExpr: equalityExpr (BIT_AND equalityExpr)*;
equalityExpr: orderExpr (EQUALITY orderExpr)*;
orderExpr: shiftExpr (ORDER shiftExpr)*;
shiftExpr: sumExpr (SHIFT sumExpr)*;
sumExpr: productExpr (SIGN productExpr)*;
productExpr: prefixExpr (PRODUCT prefixExpr)*;
prefixExpr: (NOT | BIT_NOT | SIGN | STEP)* postfixExpr;
postfixExpr: (callExpr | INTEGER | REAL | STRING | group | list) (subscript | STEP)*;
callExpr: NAME (LPAREN (assignmentExpr (COMMA assignmentExpr)*)? RPAREN)?;
subscript: LBRACKET expression? RBRACKET;
group: LPAREN expression RPAREN;
list: LIST_OPEN entryExpr? (COMMA entryExpr?)* LIST_CLOSE;
entryExpr: expression (COLON expression)?;

BREAK: [bB][rR][eE][aA][kK];
CASE: [cC][aA][sS][eE];
CONTINUE: [cC][oO][nN][tT][iI][nN][uU][eE];
DEFAULT: [dD][eE][fF][aA][uU][lL][tT];
DO: [dD][oO];
ELSE: [eE][lL][sS][eE];
EXIT: [eE][xX][iI][tT];
FOR: [fF][oO][rR];
FUNCTION: [fF][uU][nN][cC][tT][iI][oO][nN];
IF: [iI][fF];
RETURN: [rR][eE][tT][uU][rR][nN];
SWITCH: [sS][wW][iI][tT][cC][hH];
VAR: [vV][aA][rR];
WHILE: [wW][hH][iI][lL][eE];

LPAREN: '(';
RPAREN: ')';
LBRACKET: '[';
RBRACKET: ']';
LBRACE: '{';
RBRACE: '}';
COMMA: ',';
COLON: ':';
SEMICOLON: ';';
ASSIGN: '=';
COMPOUND_ASSIGN: ([+\-*/%&|^] | '<<' '<'? | '>>' '>'?) '=';
OR: '||';
AND: '&&';
BIT_OR: '|';
BIT_XOR: '^';
BIT_AND: '&';
EQUALITY: [=!] '=';
ORDER: [<>] '='?;
SHIFT: '<<' '<'? | '>>' '>'?;
STEP: '++' | '--';
SIGN: [+\-];
PRODUCT: [*/%];
NOT: '!';
BIT_NOT: '~';

NAME: [A-Za-z_][A-Za-z0-9_]*;
DIRECTIVE: '#' [A-Za-z]+;
INTEGER: [0-9]+ | '0' [xX] [0-9A-Fa-f]+;
REAL: [0-9]+ '.' [0-9]* | '.' [0-9]+;
STRING: '"' (~["\\] | '\\' .)* '"' | '\'' (~['\\] | '\\' .)* '\'';
UNCLOSED_STRING: ["'];
NEWLINE: '\n';
COMMENT: '//' ~'\n'* -> skip;
SPACE: [ \t\r]+ -> skip;
INVALID: .;
