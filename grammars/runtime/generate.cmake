# Run with -DGENERATOR, -DTABULATE, -DGRAMMAR and -DOUTPUT. For Name.g4 it writes two files:
#   name_grammar.h    the numbers of the tokens and rules, and kGrammar; needs no ANTLR header
#   name_grammar.cpp  the generated parser, and the tables of tabulate.cpp
get_filename_component(name ${GRAMMAR} NAME_WE)
string(TOLOWER ${name} dialect)
set(work ${OUTPUT}/${dialect})
execute_process(
  COMMAND ${GENERATOR} -Dlanguage=Cpp -DsuperClass=polyscript::grammar::ParserBase -Werror
          -no-listener -no-visitor -package generated_${dialect} -Xexact-output-dir -o ${work}
          ${GRAMMAR}
  COMMAND_ERROR_IS_FATAL ANY)

execute_process(COMMAND ${TABULATE} ${work}/${name}Lexer.interp ${work}/${name}.interp
                OUTPUT_VARIABLE tables COMMAND_ERROR_IS_FATAL ANY)

file(READ ${work}/${name}Parser.h header)
file(READ ${work}/${name}Parser.cpp source)
string(REPLACE "#pragma once" "" header "${header}")
string(REPLACE "#include \"antlr4-runtime.h\"" "" header "${header}")
string(REPLACE "#include \"${name}Parser.h\"" "" source "${source}")
# The automaton is read when it is first needed: not before main, nor by the constructor.
string(REPLACE "${name}Parser::Initializer ${name}Parser::_init;" "" source "${source}")
string(REPLACE "~${name}Parser();" "~${name}Parser();\n  void load_automaton() override;"
       header "${header}")
string(REPLACE "  _interpreter = new"
       "}\nvoid ${name}Parser::load_automaton() {\n  static Initializer once;\n  _interpreter = new"
       source "${source}")
# Nothing uses the contexts' accessors, which take most of the time to compile.
string(REGEX REPLACE "[^\n]*Context::[^\n]*\n  return get(RuleContext|Token)[^\n]*\n}" ""
       source "${source}")

# The .interp file lists one name a line, in sections.
file(READ ${work}/${name}.interp interp)
string(REGEX MATCH "token symbolic names:\n(.*)\n\nrule names:\n([A-Za-z0-9_\n]*)\n\n+atn:" _ "${interp}")
string(REPLACE "\n" ";" tokens "${CMAKE_MATCH_1}")
string(STRIP "${CMAKE_MATCH_2}" rules)
string(REPLACE "\n" ";" rules "${rules}")
list(GET rules 0 first_rule)

set(number 0)
foreach(token ${tokens})
  if(NOT token STREQUAL "null")
    string(APPEND token_lines "    ${token} = ${number},\n")
  endif()
  math(EXPR number "${number} + 1")
endforeach()
set(number 0)
foreach(rule ${rules})
  string(APPEND rule_lines "    ${rule} = grammar::kFirstRule + ${number},\n")
  math(EXPR number "${number} + 1")
endforeach()

file(WRITE ${OUTPUT}/${dialect}_grammar.h "// Generated from ${name}.g4.
#pragma once
#include \"grammars/runtime/grammar.h\"
namespace polyscript::${dialect} {
struct Tokens {
  enum : grammar::Kind {
${token_lines}  };
};
struct Rules {
  enum : grammar::Kind {
${rule_lines}  };
};
extern const grammar::Grammar kGrammar;
}
")
file(WRITE ${OUTPUT}/${dialect}_grammar.cpp "#include \"grammars/runtime/parser_base.h\"
#include \"${dialect}_grammar.h\"
${header}${source}${tables}
using Generated = generated_${dialect}::${name}Parser;
constinit const polyscript::grammar::Grammar polyscript::${dialect}::kGrammar =
    polyscript::grammar::describe<Generated, &Generated::${first_rule}, kPredictions>(kLexer);
")
