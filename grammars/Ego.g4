// Ego, by Tom Cole: Go's syntax, loosened.
grammar Ego;

// frontends/ego/tokens.cpp puts these in, so that the next token always decides the way.
tokens {
  NEWLINE,        // A line end that ends a statement.
  LITERAL_BRACE,  // A '{' that opens a value, not a block.
  SLICE,          // The '[]' of a type.
  MAP, STRUCT, INTERFACE,  // Names, except where they begin a type.
  ELSE_IF,
  IF_VALUE,       // An 'if' inside an expression.
  FUNC_NAMED,     // The 'func' of a declaration.
  LABEL,
  FORMULA         // Stands before the text of an eval.
}

program: (FORMULA expression | statements) EOF;
// The front end checks that something separates two statements.
statements: (statement | NEWLINE | SEMICOLON)*;
block: LBRACE statements RBRACE;

statement
  : assignmentChoice | block | ifStatement | forStatement | switchStatement | labelled | jump
  | returnStatement | tryStatement | throwStatement | deferStatement | goStatement | printStatement
  | variables | constants | types | functionDeclaration | packageClause | imports
  | directive | definition;

assignmentChoice
  : expression (COMMA expression)*
    ( (DEFINE | ASSIGN) RANGE? expression (COMMA expression)*
    | (ADD_ASSIGN | SUBTRACT_ASSIGN | MULTIPLY_ASSIGN | DIVIDE_ASSIGN | ARROW) expression )?;

ifStatement: IF condition statement (ELSE_IF condition statement)* (ELSE statement)?;
condition: assignmentChoice (SEMICOLON assignmentChoice)? NEWLINE?;
forStatement: FOR loopHeader NEWLINE? statement;
loopHeader
  : RANGE expression
  | assignmentChoice loopClauses?
  | loopClauses
  | ;
loopClauses: SEMICOLON expression? SEMICOLON assignmentChoice?;
switchStatement: SWITCH switchHeader LBRACE (NEWLINE | SEMICOLON)* clause* RBRACE;
switchHeader: assignmentChoice? (SEMICOLON assignmentChoice?)?;
clause: (CASE expressions | DEFAULT) COLON statements;
labelled: LABEL COLON statement;
jump: (BREAK | CONTINUE) NAME? | FALLTHROUGH;
returnStatement: RETURN expressions?;
tryStatement: TRY block (CATCH (LPAREN NAME RPAREN | NAME)? block)?;
throwStatement: THROW expression;
deferStatement: DEFER (block | expression);
goStatement: GO expression;
printStatement: PRINT expressions?;
directive: DIRECTIVE expressions?;
definition: (GLOBAL | TEMPLATE) NAME ASSIGN? expression?;

packageClause: PACKAGE NAME;
imports: IMPORT (importItem | LPAREN (importItem | NEWLINE | SEMICOLON | COMMA)* RPAREN);
importItem: NAME STRING? | STRING;
variables: VAR (valueItem | LPAREN (valueItem | NEWLINE | SEMICOLON)* RPAREN);
constants: CONST (valueItem | LPAREN (valueItem | NEWLINE | SEMICOLON)* RPAREN);
valueItem: names typeChoice? (ASSIGN expressions)?;
names: NAME (COMMA NAME)*;
types: TYPE (typeItem | LPAREN (typeItem | NEWLINE | SEMICOLON)* RPAREN);
typeItem: NAME ASSIGN? typeChoice;
functionDeclaration: FUNC_NAMED parameters? NAME signature block;

typeChoice
  : namedType | arrayType | mapType | pointerType | functionType | structType | interfaceType;
namedType: NAME (DOT NAME)?;
arrayType: SLICE typeChoice;
mapType: MAP LBRACKET typeChoice RBRACKET typeChoice;
pointerType: STAR typeChoice;
functionType: FUNC signature;
structType: STRUCT LBRACE (fields | NEWLINE | SEMICOLON | COMMA)* RBRACE;
// The first name of a field or a parameter is read as a type, since a type may stand alone.
fields: typeChoice (COMMA NAME)* typeChoice? STRING?;
interfaceType: INTERFACE LBRACE (requirement | NEWLINE | SEMICOLON)* RBRACE;
requirement: namedType signature?;
signature: parameters (parameters | typeChoice)?;
parameters: LPAREN (parameter (COMMA parameter)*)? RPAREN;
parameter: ELLIPSIS typeChoice | typeChoice (ELLIPSIS typeChoice | typeChoice)?;

// Each level groups from the left. A comma before a closing bracket never reaches the parser.
expressions: expression (COMMA expression)*;
expression: andExpr (OR andExpr)*;
andExpr: comparisonExpr (AND comparisonExpr)*;
comparisonExpr: sumExpr ((EQUAL | UNEQUAL | LESS | AT_MOST | GREATER | AT_LEAST) sumExpr)*;
sumExpr: productExpr ((PLUS | MINUS | BAR | SHIFT_LEFT | SHIFT_RIGHT) productExpr)*;
productExpr: powerExpr ((STAR | SLASH | PERCENT | AMPERSAND) powerExpr)*;
powerExpr: unaryExpr (CARET unaryExpr)*;
unaryExpr
  : postfixExpr
  | (MINUS | NOT | AMPERSAND | STAR | ARROW) unaryExpr
  | QUESTION unaryExpr COLON unaryExpr;
postfixExpr: primaryExpr (selector | subscript | arguments | literal | INCREMENT | DECREMENT)*;
selector: DOT (NAME | LPAREN typeChoice RPAREN);
subscript: LBRACKET (expression (COLON expression?)? | COLON expression?) RBRACKET;
arguments: LPAREN (expressions ELLIPSIS?)? RPAREN;
primaryExpr
  : NAME | INTEGER | REAL | STRING | CHARACTER | NIL | group | list | literal | function | ifValue
  | arrayType | mapType | structType | interfaceType;
group: LPAREN expression RPAREN;
list: LBRACKET expressions? RBRACKET;
literal: LITERAL_BRACE (elementChoice (COMMA elementChoice)*)? RBRACE;
elementChoice: expression (COLON expression)?;
function: FUNC signature block?;
ifValue
  : IF_VALUE expression LBRACE expression RBRACE (ELSE_IF expression LBRACE expression RBRACE)*
    ELSE LBRACE expression RBRACE;

// The keywords come first and together.
BREAK: 'break';
CASE: 'case';
CATCH: 'catch';
CONST: 'const';
CONTINUE: 'continue';
DEFAULT: 'default';
DEFER: 'defer';
ELSE: 'else';
FALLTHROUGH: 'fallthrough';
FOR: 'for';
FUNC: 'func';
GO: 'go';
IF: 'if';
IMPORT: 'import';
NIL: 'nil';
PACKAGE: 'package';
PRINT: 'print';
RANGE: 'range';
RETURN: 'return';
SWITCH: 'switch';
THROW: 'throw';
TRY: 'try';
TYPE: 'type';
VAR: 'var';

GLOBAL: '@global';
TEMPLATE: '@template';
DIRECTIVE: '@' [A-Za-z]+;

LPAREN: '(';
RPAREN: ')';
LBRACKET: '[';
RBRACKET: ']';
LBRACE: '{';
RBRACE: '}';
COMMA: ',';
SEMICOLON: ';';
COLON: ':';
DOT: '.';
ELLIPSIS: '...';
DEFINE: ':=';
ASSIGN: '=';
ADD_ASSIGN: '+=';
SUBTRACT_ASSIGN: '-=';
MULTIPLY_ASSIGN: '*=';
DIVIDE_ASSIGN: '/=';
INCREMENT: '++';
DECREMENT: '--';
ARROW: '<-';
OR: '||';
AND: '&&';
EQUAL: '==';
UNEQUAL: '!=';
LESS: '<';
AT_MOST: '<=';
GREATER: '>';
AT_LEAST: '>=';
PLUS: '+';
MINUS: '-';
BAR: '|';
SHIFT_LEFT: '<<';
SHIFT_RIGHT: '>>';
STAR: '*';
SLASH: '/';
PERCENT: '%';
AMPERSAND: '&';
CARET: '^';
NOT: '!';
QUESTION: '?';

REAL: Digits '.' Digits? Exponent? | '.' Digits Exponent? | Digits Exponent;
// It takes in stray letters, so that `15States` is one mistake.
INTEGER: [0-9] [0-9A-Za-z_]*;
STRING: '"' (~["\\\n] | '\\' ~'\n')* '"' | '`' ~'`'* '`';
UNCLOSED_STRING: '"' (~["\\\n] | '\\' ~'\n')* | '`' ~'`'*;
CHARACTER: '\'' (~['\\\n] | '\\' ~'\n')* '\'';
NAME: [A-Za-z_\u001A] [0-9A-Za-z_\u001A]*;
LINE_COMMENT: '//' ~'\n'* -> skip;
COMMENT: '/*' CommentText '*'+ '/' -> skip;
UNCLOSED_COMMENT: '/*' CommentText '*'*;
SPACE: [ \t\r\n\f\u000B]+ -> skip;
INVALID: .;

fragment Digits: [0-9] [0-9_]*;
fragment Exponent: [eE] [+\-]? Digits;
fragment CommentText: (~'*' | '*'+ ~[*/])*;
