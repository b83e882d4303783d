#include "frontends/ego/parsed_file.h"

#include "frontends/ego/tokens.h"

namespace polyscript::ego {
namespace {

using T = Tokens;

std::optional<ScriptError> explain_operator(const SyntaxFailure& failure) {
  const Token& token = failure.token();
  const Token previous = failure.previous();
  if (token.kind == T::ASSIGN && previous.end == token.begin &&
      is_one_of(previous.kind, T::PERCENT, T::AMPERSAND, T::BAR, T::CARET, T::SHIFT_LEFT,
                T::SHIFT_RIGHT)) {
    return failure.error(fmt::format("Ego has no '{}='", failure.text(previous)))
        .with_note(fmt::format("write x = x {} y", failure.text(previous)));
  }
  if (token.kind == T::PLUS && failure.expects(T::STRING)) {
    return failure.error("expected a value before this '+'");
  }
  if (token.kind == T::NEWLINE && failure.expects(T::RPAREN) + failure.expects(T::RBRACKET) > 0) {
    return failure
        .error(fmt::format("expected ',' or '{}' before the end of the line",
                           failure.expects(T::RPAREN) ? ')' : ']'))
        .with_note("a line continues after an operator, a comma or an opening bracket");
  }
  return std::nullopt;
}

std::optional<ScriptError> explain(const SyntaxFailure& failure) {
  const Token& token = failure.token();
  if (token.kind == grammar::kEnd) {
    return std::nullopt;
  }
  if (auto error = explain_operator(failure)) {
    return error;
  }
  if (is_one_of(token.kind, T::ELSE, T::ELSE_IF, T::CATCH)) {
    return failure.error(token.kind == T::CATCH ? "this 'catch' follows no 'try'"
                                                : "this 'else' follows no 'if'");
  }
  if (is_one_of(token.kind, T::CASE, T::DEFAULT) && !failure.expects(T::STRING)) {
    return failure.error(
        fmt::format("{} belongs directly inside a switch", failure.describe(token)));
  }
  if (failure.previous().kind == T::FUNC && token.kind == T::NAME) {
    return failure.error("expected '(' after this name").with_note("Ego has no type parameters");
  }
  if (token.kind == T::COMMA && failure.is_inside(Rules::printStatement)) {
    return failure.error("'print' is a statement, so its values need no parentheses");
  }
  if (failure.expects(T::ELSE)) {
    return failure.error("an 'if' that is used as a value needs an 'else'");
  }
  if (failure.expects(T::RBRACE) && !failure.is_inside(Rules::literal) &&
      !is_one_of(token.kind, T::RPAREN, T::RBRACKET)) {
    return failure.error(fmt::format("did not expect {} here", failure.describe(token)));
  }
  if (failure.expects(T::RBRACE) && !is_one_of(token.kind, T::RPAREN, T::RBRACKET)) {
    return failure.error(
        fmt::format("expected ',' or '}}', but found {}", failure.describe(token)));
  }
  if (failure.expects(T::SLICE) && !failure.expects(T::STRING)) {
    return failure.error(fmt::format("expected a type, but found {}", failure.describe(token)));
  }
  return std::nullopt;
}

// `[3]int` would otherwise be read as a list and a stray name.
void refuse_sized_array(const Source& source, std::span<const Token> rest) {
  if (rest.size() > 4 && is_one_of(rest[1].kind, T::INTEGER, T::ELLIPSIS, T::NAME) &&
      rest[2].kind == T::RBRACKET && rest[3].kind == T::NAME && rest[3].begin == rest[2].end) {
    throw ScriptError("an array's type has no size in Ego", source.span(rest[0].begin, rest[2].end),
                      ErrorKind::kSyntax)
        .with_note("write []T, and make([]T, n) for n elements");
  }
}

void survey(std::span<const Token> tokens, ParsedFile& file) {
  const auto text = [&](size_t i) {
    return file.source->text().substr(tokens[i].begin, tokens[i].end - tokens[i].begin);
  };
  std::vector<std::string_view> listed;  // Names before a comma in the statement so far.
  for (size_t i = 1; i < tokens.size(); ++i) {
    const grammar::Kind kind = tokens[i].kind;
    const bool after_name = tokens[i - 1].kind == T::NAME;
    file.mentions_eval = file.mentions_eval || (after_name && text(i - 1) == "eval");
    file.inits += after_name && text(i - 1) == "init" ? 1 : 0;
    if (kind == T::NAME && tokens[i - 1].kind == T::GLOBAL) {
      file.globals.push_back(text(i));
    } else if (kind == T::LBRACKET && tokens[i - 1].kind != T::MAP) {
      refuse_sized_array(*file.source, tokens.subspan(i));
    } else if (kind == T::COMMA) {
      listed.push_back(after_name ? text(i - 1) : "");
    } else if (kind == T::NEWLINE) {
      listed.clear();
    } else if ((kind == T::DEFINE && !listed.empty()) ||
               (kind >= T::ASSIGN && kind <= T::DECREMENT)) {
      file.reassigned.insert(listed.begin(), listed.end());
      file.reassigned.insert(text(i - 1));
      listed.clear();
    }
  }
}

ParsedFile parse_part(const Source& source, Span part, bool formula) {
  const std::vector<Token> tokens = adjust_tokens(source, scan_part(source, part), formula);
  ParsedFile file{.source = &source};
  survey(tokens, file);
  file.tree = parse(kGrammar, source, tokens, {.explain = explain});
  return file;
}

const SyntaxNode& first_token(const SyntaxNode& node) {
  const SyntaxNode* first = &node;
  while (!first->is_token()) {
    first = first->begin();
  }
  return *first;
}

Span whole(const Source& source) { return source.span(0, source.text().size()); }

}  // namespace

std::vector<Token> scan_part(const Source& source, Span part) {
  const auto end = static_cast<uint32_t>(source.offset(part) + (part.end - part.begin));
  std::vector<Token> tokens;
  for (Token token = kGrammar.next_token(source.text(), source.offset(part)); token.begin < end;
       token = kGrammar.next_token(source.text(), token.end)) {
    tokens.push_back(token);
  }
  tokens.push_back({grammar::kEnd, end, end});
  return tokens;
}

ParsedFile parse_statements(const Source& source, Span part) {
  return parse_part(source, part, false);
}

ParsedFile parse_statements(const Source& source) {
  return parse_part(source, whole(source), false);
}

ParsedFile parse_formula(const Source& source) { return parse_part(source, whole(source), true); }

void check_separation(const Source& source, const SyntaxNode& earlier, const SyntaxNode& later) {
  if (source.text(span_of(earlier)).ends_with('}')) {
    return;
  }
  const SyntaxNode& first = first_token(later);
  throw ScriptError(fmt::format("expected the end of the statement, but found '{}'",
                                first.text().substr(0, first.text().find('\n'))),
                    span_of(first), ErrorKind::kSyntax)
      .with_note(foreign_keyword_note(earlier));
}

std::string foreign_keyword_note(const SyntaxNode& statement) {
  const std::string_view word = first_token(statement).text();
  if (word == "while" || word == "do") {
    return "Ego's only loop is 'for', as in: for x < 10 { ... }";
  }
  return word == "select" || word == "goto" ? fmt::format("Ego has no '{}'", word) : "";
}

Assignment::Assignment(const SyntaxNode& node) : sign(node.begin() + 1) {
  while (sign != node.end() && sign->is(T::COMMA)) {
    sign += 2;
  }
  if (sign == node.end()) {
    fail_syntax(span_of(node), "expected '=' or ':=' after this list");
  }
  targets = {node.begin(), sign};
  ranges = sign[1].is(T::RANGE);
  values = {sign + (ranges ? 2 : 1), node.end()};
}

const SyntaxNode* last_statement(const SyntaxNode& statements) {
  const SyntaxNode* last = nullptr;
  for (const SyntaxNode& node : statements) {
    last = is_one_of(node.kind(), Tokens::NEWLINE, Tokens::SEMICOLON) ? last : &node;
  }
  return last;
}

const SyntaxNode& without_parentheses(const SyntaxNode& node) {
  const SyntaxNode* inner = &node;
  while (inner->is(Rules::group)) {
    inner = &(*inner)[1];
  }
  return *inner;
}

const SyntaxNode* last_suffix(const SyntaxNode& node, grammar::Kind kind) {
  return node.is(Rules::postfixExpr) && node.back().is(kind) ? &node.back() : nullptr;
}

}  // namespace polyscript::ego
