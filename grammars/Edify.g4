// edify, the Android Open Source Project's language for update scripts.
grammar Edify;

program: sequence EOF;
// A ';' may end a sequence, and an operator after it takes all that came before as its left side.
sequence: orExpr (SEMICOLON (orExpr | continuation)?)*;
continuation: (PLUS notExpr | (EQUAL | NOT_EQUAL) joinExpr | AND equalityExpr | OR andExpr)+;
orExpr: andExpr (OR andExpr)*;
andExpr: equalityExpr (AND equalityExpr)*;
equalityExpr: joinExpr ((EQUAL | NOT_EQUAL) joinExpr)*;
joinExpr: notExpr (PLUS notExpr)*;
notExpr: NOT* (callExpr | group | conditional);
callExpr: (NAME | STRING) arguments?;
arguments: LPAREN (COMMA? sequence (COMMA sequence)*)? RPAREN;
group: LPAREN sequence RPAREN;
conditional: IF sequence THEN sequence (ELSE sequence)? ENDIF;

IF: 'if';
THEN: 'then';
ELSE: 'else';
ENDIF: 'endif';
LPAREN: '(';
RPAREN: ')';
COMMA: ',';
SEMICOLON: ';';
PLUS: '+';
NOT: '!';
EQUAL: '==';
NOT_EQUAL: '!=';
AND: '&&';
OR: '||';
NAME: [A-Za-z0-9_:/.]+;
STRING: '"' (~["\\] | '\\' .)* '"';
UNCLOSED_STRING: '"' (~["\\] | '\\' .)* '\\'?;
COMMENT: '#' ~'\n'* '\n' -> skip;
// A phone refuses this; the front end decides what to do about it.
LAST_COMMENT: '#' ~'\n'*;
SPACE: [ \t\n]+ -> skip;
INVALID: .;
