// Emu, by Aaron Kimball: text with script between <$ and $>.
grammar Emu;

// The front end makes these. TEXT is all that lies outside script, FUNCTION a NAME that starts a
// call after '(', and BARE_VALUE leads an interactive entry that is only an expression. It also
// drops comments and the NEWLINEs that end no block line, and joins `=+` and its kin.
tokens { TEXT, FUNCTION, BARE_VALUE }

program: (BARE_VALUE expression endChoice+ | (statement | function | returnLine)*) EOF;
function: FUNC NAME endChoice block returnLine;
returnLine: RETURN expression? endChoice;
block: statement*;
endChoice: SEMICOLON | CLOSE | NEWLINE;

statement: TEXT | endChoice | ifBlock | whileLoop | forLoop | simple;
simple: (declaration | action | exit | jump) endChoice;
ifBlock: IF arm (ELSEIF arm)* (ELSE block)? ENDIF;
arm: expression endChoice block;
whileLoop: WHILE arm LOOP;
forLoop: FOR start separatorChoice expression separatorChoice action endChoice block LOOP;
start: type declarator | NAME assignment;
separatorChoice: COMMA | SEMICOLON;
exit: (RETNOW | BREAK | CONTINUE) expression?;
jump: (GOTO | LABEL) NAME;

declaration: type declarator (COMMA declarator)*;
type: LOCAL? (ARRAY typeChoice | typeChoice ARRAY?);
typeChoice: INT | UINT | REAL_TYPE | STR;
declarator: NAME (ASSIGN (expression | items))?;
items: LBRACE arguments? RBRACE;

action: NAME (assignment | arguments)?;
assignment: subscript? (ASSIGN | ADD_TO | SUBTRACT_FROM | MULTIPLY_BY | DIVIDE_BY) expression;
arguments: expression (COMMA expression)*;
subscript: LBRACKET expression RBRACKET;

expression: comparisonExpr ((AND | OR) comparisonExpr)*;
comparisonExpr: bitwiseExpr ((EQ | NE | LT | LE | GT | GE) bitwiseExpr)*;
bitwiseExpr: sumExpr ((BIT_AND | BIT_OR | BIT_XOR) sumExpr)*;
sumExpr: productExpr ((PLUS | MINUS) productExpr)*;
productExpr: signedExpr ((TIMES | DIVIDE) signedExpr)*;
signedExpr: (PLUS | MINUS)* (NUMBER | STRING | ARGUMENT | ARGUMENT_COUNT | elementExpr | group);
elementExpr: NAME subscript?;
group: LPAREN (FUNCTION arguments | expression) RPAREN;

AND: 'and';
ARRAY: 'array';
BREAK: 'break';
CONTINUE: 'continue';
ELSE: 'else';
ELSEIF: 'elseif';
ENDIF: 'endif';
FOR: 'for';
FUNC: 'func';
GOTO: 'goto';
IF: 'if';
INT: 'int' | 'integer';
LABEL: 'label';
LOCAL: 'local';
LOOP: 'loop';
OR: 'or';
REAL_TYPE: 'real';
RETNOW: 'retnow';
RETURN: 'return';
STR: 'str' | 'string';
UINT: 'uint' | 'uinteger';
WHILE: 'while';

EQ: 'eq' | 'is' | '==';
NE: 'ne' | '!=';
LT: 'lt' | '<';
LE: 'le' | '<=';
GT: 'gt' | '>';
GE: 'ge' | '>=';
ASSIGN: '=';
ADD_TO: '+=';
SUBTRACT_FROM: '-=';
MULTIPLY_BY: '*=';
DIVIDE_BY: '/=';
PLUS: '+';
MINUS: '-';
TIMES: '*';
DIVIDE: '/';
BIT_AND: '&';
BIT_OR: '|';
BIT_XOR: '^';
LPAREN: '(';
RPAREN: ')';
LBRACKET: '[';
RBRACKET: ']';
LBRACE: '{';
RBRACE: '}';
COMMA: ',';
SEMICOLON: ';';
CLOSE: '$>';
HASH: '#';
NEWLINE: [\r\n];

ARGUMENT: '$' [0-9]+;
ARGUMENT_COUNT: '$#';
NUMBER: ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [+\-]? [0-9]+)?;
STRING: '"' (~["\\] | '\\' .)* '"';
UNCLOSED_STRING: '"' (~["\\] | '\\' .)* '\\'?;
NAME: [A-Za-z_] [A-Za-z0-9_]*;
// Other languages' habits, which get a hint.
FOREIGN: '%' | '!' | '&&' | '||' | '\'' | '//';
SPACE: [ \t\f\u000B]+ -> skip;
INVALID: .;
