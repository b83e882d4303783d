// EGA, by Katayama Hirofumi MZ. Every operator is a function: +(1, 2).
grammar Ega;

// The front end gives the first type to each NAME that is a function's, and the second, which no
// rule accepts, to a '(' after any other NAME.
tokens { FUNCTION, CALL_OF_VARIABLE }

program: (expression SEMICOLON?)* EOF;
expression: INTEGER | STRING | NAME | call | list | array;
call: FUNCTION list;
list: LPAREN (expression (COMMA expression)*)? RPAREN;
array: LBRACE (expression COMMA*)* RBRACE;

LPAREN: '(';
RPAREN: ')';
LBRACE: '{';
RBRACE: '}';
COMMA: ',';
SEMICOLON: ';';
INTEGER: [0-9]+;
STRING: '"' (~'"' | '""')* '"';
UNCLOSED_STRING: '"' (~'"' | '""')*;
NAME: NameStart (NameStart | [0-9])*;
END_OF_SOURCE: '\u007F';
COMMENT: '@' ~'\n'* -> skip;
SPACE: [ \t\r\n\f\u000B]+ -> skip;
INVALID: .;

fragment NameStart: [A-Za-z_+\-*/%^&|~!?:=<>[\]];
