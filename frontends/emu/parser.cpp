#include "frontends/emu/parser.h"

#include <algorithm>

#include "core/source/text.h"

namespace polyscript::emu {
namespace {

using Explanation = std::optional<ScriptError>;

constexpr const char* kHowToNegate = "to negate a condition, write '(condition) is false'";

bool is_among(const Token& token, std::initializer_list<grammar::Kind> kinds) {
  return std::find(kinds.begin(), kinds.end(), token.kind) != kinds.end();
}

bool ends_statement(const Token& token) {
  return is_among(token, {Tokens::SEMICOLON, Tokens::CLOSE, Tokens::NEWLINE});
}

Token before(const SyntaxFailure& failure, size_t distance) {
  return failure.mismatch.token >= distance ? failure.tokens[failure.mismatch.token - distance]
                                            : Token{};
}

uint32_t line_of(const SyntaxFailure& failure, const Token& token) {
  return failure.source.locate(failure.span(token)).line;
}

// The word that opened the innermost block still open at the failure.
const Token* open_block(const SyntaxFailure& failure) {
  std::vector<const Token*> open;
  for (const Token& token : failure.tokens.first(failure.mismatch.token)) {
    if (is_among(token, {Tokens::IF, Tokens::WHILE, Tokens::FOR, Tokens::FUNC})) {
      open.push_back(&token);
    } else if (is_among(token, {Tokens::ENDIF, Tokens::LOOP, Tokens::RETURN}) && !open.empty()) {
      open.pop_back();
    }
  }
  return open.empty() ? nullptr : open.back();
}

std::string_view closer_of(const Token& opener) {
  return opener.kind == Tokens::IF ? "endif" : opener.kind == Tokens::FUNC ? "return" : "loop";
}

// Only where a statement could have started.
Explanation block_mistake(const SyntaxFailure& failure) {
  const Token& token = failure.token();
  const Token previous = failure.previous();
  const bool between_statements =
      is_among(previous,
               {grammar::kEnd, Tokens::TEXT, Tokens::ELSE, Tokens::ENDIF, Tokens::LOOP}) ||
      (ends_statement(previous) && !failure.is_inside(Rules::expression) &&
       !failure.is_inside(Rules::action));
  if (!between_statements ||
      !is_among(token, {grammar::kEnd, Tokens::ELSE, Tokens::ELSEIF, Tokens::ENDIF, Tokens::LOOP,
                        Tokens::RETURN, Tokens::FUNC})) {
    return std::nullopt;
  }
  const std::string_view word = failure.text(token);
  const Token* open = open_block(failure);
  if (open == nullptr) {
    return failure.error(fmt::format("this '{}' has no {} to belong to", word,
                                     token.kind == Tokens::LOOP ? "'for' or 'while'" : "'if'"));
  }
  const std::string block =
      fmt::format("the '{}' on line {}", failure.text(*open), line_of(failure, *open));
  if (token.kind == grammar::kEnd) {
    const bool has_else_if =
        std::adjacent_find(failure.tokens.begin(), failure.tokens.end(), [](auto& a, auto& b) {
          return a.kind == Tokens::ELSE && b.kind == Tokens::IF;
        }) != failure.tokens.end();
    return failure
        .error(fmt::format("{} is never closed: the file ends without its '{}'", block,
                           closer_of(*open)))
        .with_note(has_else_if && open->kind == Tokens::IF
                       ? "'else if' opens a new 'if' with an 'endif' of its own; 'elseif' does not"
                       : "");
  }
  if (open->kind == Tokens::IF && is_among(token, {Tokens::ELSE, Tokens::ELSEIF})) {
    return failure.error(fmt::format("{} has already had its 'else'", block));
  }
  return failure
      .error(fmt::format("{} needs its '{}' before this '{}'", block, closer_of(*open), word))
      .with_note(token.kind == Tokens::RETURN
                     ? "'return' ends a function's definition; 'retnow' leaves it early"
                 : token.kind == Tokens::FUNC ? "functions are defined outside every block"
                                              : "");
}

Explanation foreign_habit(const SyntaxFailure& failure) {
  const std::string_view text = failure.text(failure.token());
  const Token previous = failure.previous();
  if (failure.token().kind == Tokens::FOREIGN) {
    return failure.error(fmt::format("Emu has no '{}'", text))
        .with_note(text == "%"    ? "after UseModule \"text\", (mod a, b) gives the remainder"
                   : text == "!"  ? kHowToNegate
                   : text == "&&" ? "write 'and'"
                   : text == "||" ? "write 'or'"
                   : text == "//" ? "a comment starts with '#'"
                                  : "a string stands between double quotes");
  }
  if (is_among(previous, {Tokens::PLUS, Tokens::MINUS}) &&
      before(failure, 2).kind == previous.kind) {
    return failure.error(fmt::format("Emu has no '{0}{0}'", failure.text(previous)))
        .with_note(fmt::format("write 'x {}= 1'", failure.text(previous)));
  }
  const bool follows_bracket =
      previous.kind == Tokens::LPAREN && before(failure, 2).kind == Tokens::NAME;
  const Token* bracket = failure.open_bracket();
  const bool lists_arguments = failure.token().kind == Tokens::COMMA && bracket != nullptr &&
                               bracket != failure.tokens.data() &&
                               bracket->kind == Tokens::LPAREN && bracket[-1].kind == Tokens::NAME;
  if ((follows_bracket && failure.token().kind == Tokens::RPAREN) || lists_arguments) {
    return failure.error("arguments do not go in brackets of their own")
        .with_note("call a function as 'f a, b;', or inside an expression as '(f a, b)'");
  }
  return std::nullopt;
}

Explanation misplaced_assignment(const SyntaxFailure& failure) {
  const Token& token = failure.token();
  if (is_among(token, {Tokens::ARGUMENT, Tokens::ARGUMENT_COUNT}) &&
      (&token)[1].kind >= Tokens::ASSIGN && (&token)[1].kind <= Tokens::DIVIDE_BY) {
    return failure.error(
        fmt::format("'{}' is read-only; copy it to a variable", failure.text(token)));
  }
  if (token.kind == Tokens::ASSIGN && failure.expects(Tokens::SEMICOLON)) {
    return failure.error("an assignment is a statement, and cannot stand inside another")
        .with_note("to compare two values, write 'eq' or '=='");
  }
  return std::nullopt;
}

// Of a statement or block line that runs on.
std::string likely_cause(const SyntaxFailure& failure) {
  const Token& token = failure.token();
  const Token previous = failure.previous();
  const bool in_block_line = !failure.is_inside(Rules::simple);
  if (line_of(failure, previous) < line_of(failure, token)) {
    return fmt::format("is a ';' missing at the end of line {}?", line_of(failure, previous));
  }
  if (failure.text(previous) == "not") {
    return kHowToNegate;
  }
  if (token.kind == Tokens::LPAREN && previous.kind == Tokens::NAME) {
    return before(failure, 2).kind == Tokens::FUNC
               ? "a function lists no parameters: its arguments are $0, $1 and so on"
               : "inside an expression, call a function as '(f a, b)'";
  }
  if (token.kind == Tokens::LBRACKET && !in_block_line) {
    return "an array is declared without a size, as in: int array a;";
  }
  if (failure.text(token).size() == 2 && failure.text(token).starts_with('=')) {
    return "with a space after it, this is a compound assignment";
  }
  if (token.kind == Tokens::LBRACE && in_block_line) {
    return "a block has no braces: it ends at 'endif', 'loop' or 'return'";
  }
  return in_block_line ? "a ';' lets a statement follow on the same line" : "";
}

Explanation missing_end(const SyntaxFailure& failure) {
  const Token& token = failure.token();
  const Token previous = failure.previous();
  if (!failure.expects(Tokens::SEMICOLON) ||
      is_among(token, {Tokens::RPAREN, Tokens::RBRACKET, Tokens::RBRACE})) {
    return std::nullopt;
  }
  const std::string found = failure.describe(token);
  if (!failure.expects(Tokens::CLOSE)) {
    return failure.error(fmt::format("expected ',' or ';' in this 'for', but found {}", found))
        .with_note("a 'for' has three parts, as in: for i = 0, i lt 10, i += 1");
  }
  if (ends_statement(previous) || previous.kind == grammar::kEnd) {
    return failure.error(fmt::format("a statement cannot start with {}", found));
  }
  ScriptError error = failure.error(
      fmt::format("expected {}, but found {}",
                  failure.is_inside(Rules::simple) ? "';'" : "the end of the line", found));
  return std::move(error).with_note(likely_cause(failure));
}

Explanation declaration_mistake(const SyntaxFailure& failure) {
  if (is_among(failure.previous(), {Tokens::LOCAL, Tokens::ARRAY}) &&
      failure.expects(Tokens::INT)) {
    return failure.error(fmt::format("expected a type (int, uint, real or str), but found {}",
                                     failure.describe(failure.token())));
  }
  const std::string_view word = failure.text(failure.token());
  if (failure.mismatch.expected.size() == 1 && failure.expects(Tokens::NAME) && !word.empty() &&
      is_ascii_letter(word[0])) {
    return failure.error(fmt::format("'{}' is a reserved word, so it cannot be a name", word));
  }
  return std::nullopt;
}

Explanation explain(const SyntaxFailure& failure) {
  for (const auto attempt :
       {block_mistake, foreign_habit, misplaced_assignment, missing_end, declaration_mistake}) {
    if (Explanation explanation = attempt(failure)) {
      return explanation;
    }
  }
  return std::nullopt;
}

std::optional<SyntaxTree> parse_bare_value(const Source& source, std::vector<Token> tokens) {
  if (tokens[0].kind == Tokens::NAME &&
      (tokens[1].kind == Tokens::SEMICOLON || starts_arguments(source.text(), tokens[1]))) {
    return std::nullopt;
  }
  tokens.insert(tokens.begin(), Token{Tokens::BARE_VALUE});
  SyntaxTree tree;
  try {
    tree = parse(kGrammar, source, tokens);
  } catch (const ScriptError&) {
    return std::nullopt;
  }
  return tree;
}

}  // namespace

SyntaxTree parse_file(const Source& source, bool starts_in_script, bool allows_bare_value) {
  const std::vector<Token> tokens = tokenise(source.text(), starts_in_script);
  if (auto tree = allows_bare_value ? parse_bare_value(source, tokens) : std::nullopt) {
    return std::move(*tree);
  }
  bool at_end = false;
  const auto note_and_explain = [&](const SyntaxFailure& failure) {
    at_end = failure.token().begin == failure.token().end;
    return explain(failure);
  };
  try {
    return parse(kGrammar, source, tokens,
                 {.explain = note_and_explain, .blames_end_of_file = true});
  } catch (ScriptError& error) {
    error.input_ended = error.input_ended || at_end;
    throw;
  }
}

}  // namespace polyscript::emu
