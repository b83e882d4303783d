// From edify's text to a syntax tree. What a phone's parser refuses is refused here too.
#include "frontends/edify/front_end.h"

#include "frontends/edify/impostors.h"
#include "frontends/edify/lowering.h"
#include "frontends/edify/saved_form.h"
#include "generated/edify_grammar.h"

namespace polyscript::edify {
namespace {

bool starts_value(grammar::Kind kind) {
  return kind == Tokens::NAME || kind == Tokens::STRING || kind == Tokens::IF ||
         kind == Tokens::NOT;
}

// The innermost `if` that has no `endif` by the failing token, or null.
const Token* open_if(const SyntaxFailure& failure) {
  int closed = 0;
  for (size_t i = failure.mismatch.token; i-- > 0;) {
    const grammar::Kind kind = failure.tokens[i].kind;
    closed += kind == Tokens::ENDIF ? 1 : kind == Tokens::IF ? -1 : 0;
    if (closed < 0) {
      return &failure.tokens[i];
    }
  }
  return nullptr;
}

std::optional<ScriptError> explain(const SyntaxFailure& failure) {
  const grammar::Kind found = failure.token().kind;
  const grammar::Kind previous = failure.previous().kind;
  if (failure.tokens.size() == 1) {
    return failure.error("the script is empty: it must hold at least one expression");
  }
  if (found == Tokens::LPAREN && previous == Tokens::RPAREN) {
    return failure.error("did not expect '(' here")
        .with_note("a function's name must be a literal; between two statements a ';' is needed");
  }
  if (starts_value(found) && !failure.expects(Tokens::STRING) && !failure.expects(Tokens::THEN)) {
    const bool in_call = failure.expects(Tokens::RPAREN);
    return failure.error(fmt::format("expected {} before {}",
                                     in_call ? "',', ')' or an operator" : "';'",
                                     failure.describe(failure.token())));
  }
  if (const Token* open =
          found == grammar::kEnd && failure.expects(Tokens::ENDIF) ? open_if(failure) : nullptr) {
    return failure
        .error(fmt::format("the 'if' on line {} is never closed by an 'endif'",
                           failure.source.locate(failure.span(*open)).line))
        .with_note("each 'else if' needs an 'endif' of its own");
  }
  return std::nullopt;
}

std::string_view cure_for(char stray) {
  switch (stray) {
    case '-':
      return "a word without quotes holds only letters, digits and _ : / . so put this one in "
             "double quotes";
    case '\'':
      return "strings are written in double quotes";
    case '=':
      return "edify has no variables; to compare, write '=='";
    case '&':
    case '|':
      return "the logical operators are '&&' and '||'";
    default:
      return "";
  }
}

class EdifyFrontEnd final : public FrontEnd {
 public:
  explicit EdifyFrontEnd(Language& language) : language_(language) {}

  void lower(const Source& saved, Purpose purpose, ir::Program& program) override {
    try {
      const Script script = as_a_phone_wants_it(language_.engine(), saved, purpose);
      Lowering(language_, *script.source, program).lower_program(parse_script(script).root);
    } catch (ScriptError& error) {
      const bool is_file = purpose != Purpose::kInteractive && error.kind == ErrorKind::kSyntax;
      if (const std::string_view what = why_not_edify(saved.text()); is_file && !what.empty()) {
        error.message = what;
        error.notes = {
            "a phone's updater would stop with status 6; such a package is installed by "
            "a script in place of its update-binary, which cannot be simulated"};
      }
      throw;
    }
  }

 private:
  static SyntaxTree parse_script(const Script& script) {
    try {
      return parse(kGrammar, *script.source, script.tokens,
                   {.explain = explain, .blames_end_of_file = true});
    } catch (ScriptError& error) {
      const std::string_view culprit = script.source->text(error.span);
      throw std::move(error).with_note(
          std::string(culprit.size() == 1 ? cure_for(culprit[0]) : ""));
    }
  }

  Language& language_;
};

}  // namespace

constinit const Syntax kSyntax{
    .make_front_end = [](Language& language) -> std::unique_ptr<FrontEnd> {
      return std::make_unique<EdifyFrontEnd>(language);
    },
    .accepts_any_bytes = true,
    .keeps_line_ends = true,
    .line_comment = "#",
    .syntax_error_status = 6,
    .runtime_error_status = 7};

}  // namespace polyscript::edify
