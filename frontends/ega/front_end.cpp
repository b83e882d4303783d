// From EGA's text to a syntax tree. Which names are functions is settled before parsing.
#include "frontends/ega/front_end.h"

#include <algorithm>

#include "core/engine/engine.h"
#include "frontends/ega/lowering.h"
#include "generated/ega_grammar.h"

namespace polyscript::ega {
namespace {

class EgaFrontEnd final : public FrontEnd {
 public:
  explicit EgaFrontEnd(Language& language) : language_(language) {}

  void lower(const Source& source, Purpose purpose, ir::Program& program) override {
    const std::vector<Token> tokens = classified_tokens(source);
    const ParseOptions options{
        .explain = [this](const SyntaxFailure& failure) { return explain(failure); },
        .blames_end_of_file = true};
    const SyntaxTree tree = parse(kGrammar, source, tokens, options);
    program_scope_ = {};
    Lowering(language_, program, purpose == Purpose::kInteractive ? scope_ : program_scope_)
        .lower_program(tree.root, purpose);
  }

  std::vector<std::string> defined_names() const override {
    return {scope_.names().begin(), scope_.names().end()};
  }

  Value find_function(std::string_view name) const override {
    const Value* slot = scope_.slot(name);
    return slot != nullptr && slot->is(Tag::kFunction) ? *slot : Value();
  }

 private:
  // A loaded function's name is not reserved, so that loading it breaks no variable.
  std::vector<Token> classified_tokens(const Source& source) const {
    std::vector<Token> tokens = scan(kGrammar, source);
    for (size_t i = 0; tokens[i].kind != grammar::kEnd; ++i) {
      Token& token = tokens[i];
      if (token.kind == Tokens::END_OF_SOURCE) {
        token.kind = grammar::kEnd;
        tokens.resize(i + 1);
        break;
      }
      if (token.kind != Tokens::NAME) {
        continue;
      }
      const std::string_view name = source.text().substr(token.begin, token.end - token.begin);
      const bool called = tokens[i + 1].kind == Tokens::LPAREN;
      if (language_.find(name) != nullptr ||
          (called && language_.engine().find_external(name) != nullptr)) {
        token.kind = Tokens::FUNCTION;
      } else if (called) {
        tokens[i + 1].kind = Tokens::CALL_OF_VARIABLE;
      }
    }
    return tokens;
  }

  ScriptError unknown_function(const SyntaxFailure& failure) const {
    const Token name = failure.previous();
    const std::string_view text = failure.text(name);
    ScriptError error = failure.error(fmt::format("unknown function '{}'", text));
    if (failure.source.text().find('\n', name.end) > failure.token().begin) {
      error.span = failure.span(name);
    }
    Suggestion suggestion(text);
    language_.suggest(suggestion);
    const std::string guess = suggestion.note();
    return std::move(error).with_note(
        guess.empty() ? "a variable or a macro is used without brackets" : guess);
  }

  std::optional<ScriptError> explain(const SyntaxFailure& failure) const {
    const grammar::Kind found = failure.token().kind;
    const Token previous = failure.previous();
    if (found == Tokens::CALL_OF_VARIABLE) {
      return unknown_function(failure);
    }
    if (previous.kind == Tokens::FUNCTION) {
      return failure
          .error(fmt::format("'{}' is a function, so '(' must follow it", failure.text(previous)))
          .with_note("the name of a function cannot be used for a variable");
    }
    if (found == Tokens::SEMICOLON && previous.kind != Tokens::COMMA &&
        failure.open_bracket() != nullptr) {
      return failure.error("';' cannot stand inside brackets")
          .with_note("separate the items with ',', or close the bracket first");
    }
    return std::nullopt;
  }

  Language& language_;
  ir::Scope program_scope_;  // The compiler writes to it after lower has returned.
  ir::Scope scope_;          // Of interactive entries.
};

}  // namespace

constinit const Syntax kSyntax{
    .make_front_end = [](Language& language) -> std::unique_ptr<FrontEnd> {
      return std::make_unique<EgaFrontEnd>(language);
    },
    .accepts_any_bytes = true,
    .line_comment = "@"};

}  // namespace polyscript::ega
