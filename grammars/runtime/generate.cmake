# Run with -DGENERATOR, -DGRAMMAR and -DOUTPUT. For Name.g4 it writes two files:
#   name_grammar.h    the numbers of the tokens and rules, and kGrammar; needs no ANTLR header
#   name_grammar.cpp  the generated lexer and parser
get_filename_component(name ${GRAMMAR} NAME_WE)
string(TOLOWER ${name} dialect)
set(work ${OUTPUT}/${dialect})
execute_process(
  COMMAND ${GENERATOR} -Dlanguage=Cpp -DsuperClass=polyscript::grammar::ParserBase -Werror
          -no-listener -no-visitor -package generated_${dialect} -Xexact-output-dir -o ${work}
          ${GRAMMAR}
  COMMAND_ERROR_IS_FATAL ANY)

set(code "#include \"grammars/runtime/parser_base.h\"\n#include \"${dialect}_grammar.h\"\n")
set(base_of_Lexer antlr4::Lexer)
set(base_of_Parser polyscript::grammar::ParserBase)
foreach(part Lexer Parser)
  file(READ ${work}/${name}${part}.h header)
  file(READ ${work}/${name}${part}.cpp source)
  string(REPLACE "#pragma once" "" header "${header}")
  string(REPLACE "#include \"antlr4-runtime.h\"" "" header "${header}")
  string(REPLACE "#include \"${name}${part}.h\"" "" source "${source}")
  # The generator gives the lexer the parser's base class too.
  string(REPLACE "polyscript::grammar::ParserBase" "${base_of_${part}}" header "${header}")
  string(REPLACE "polyscript::grammar::ParserBase" "${base_of_${part}}" source "${source}")
  # Tables are read when a grammar is first used, not for every grammar before main.
  string(REPLACE "${name}${part}::Initializer ${name}${part}::_init;" "" source "${source}")
  string(REPLACE "  _interpreter = new" "  static Initializer once;\n  _interpreter = new"
         source "${source}")
  # The tables come from the generator, and checking them again takes a third of a short run.
  string(REPLACE "atn::ATNDeserializer deserializer;"
         "atn::ATNDeserializationOptions options;
          options.setVerifyATN(false);
          atn::ATNDeserializer deserializer(options);" source "${source}")
  # Nothing uses the contexts' accessors, which take most of the time to compile.
  string(REGEX REPLACE "[^\n]*Context::[^\n]*\n  return get(RuleContext|Token)[^\n]*\n}" ""
         source "${source}")
  string(APPEND code "${header}${source}")
endforeach()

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
file(WRITE ${OUTPUT}/${dialect}_grammar.cpp "${code}
constinit const polyscript::grammar::Grammar polyscript::${dialect}::kGrammar =
    polyscript::grammar::describe<generated_${dialect}::${name}Lexer,
                                  generated_${dialect}::${name}Parser,
                                  &generated_${dialect}::${name}Parser::${first_rule}>();
")
