#include "frontends/common/syntax_error.h"

#include <algorithm>

#include "core/source/text.h"

namespace polyscript {
namespace {

constexpr std::string_view kOpening = "([{";
constexpr std::string_view kClosing = ")]}";
constexpr size_t kMaxListedTokens = 4;
constexpr size_t kMaxQuotedBytes = 30;

std::string symbol_of(const SyntaxFailure& failure, grammar::Kind kind) {
  return kind == grammar::kEnd ? "" : failure.grammar.name_of(kind).symbol;
}

bool is_number(std::string_view symbol) {
  return symbol == "INTEGER" || symbol == "REAL" || symbol == "NUMBER";
}

bool is_value(std::string_view symbol) {
  return symbol == "NAME" || symbol == "STRING" || is_number(symbol);
}

// The position of the token's text among `brackets`, or npos.
size_t bracket_number(const SyntaxFailure& failure, const Token& token, std::string_view brackets) {
  const std::string_view text = failure.text(token);
  const size_t number = text.size() == 1 ? brackets.find(text[0]) : std::string_view::npos;
  // A template's text may happen to be one bracket.
  return number != std::string_view::npos && symbol_of(failure, token.kind) == "TEXT"
             ? std::string_view::npos
             : number;
}

std::string word_for(const SyntaxFailure& failure, grammar::Kind kind) {
  if (kind == grammar::kEnd) {
    return "the end of the file";
  }
  const grammar::TokenName name = failure.grammar.name_of(kind);
  if (name.symbol == "NEWLINE") {
    return "the end of the line";
  }
  if (is_value(name.symbol)) {
    return is_number(name.symbol) ? "a number" : "a " + ascii_lower(name.symbol);
  }
  return "'" + (name.literal.empty() ? ascii_lower(name.symbol) : name.literal) + "'";
}

// "" where too much could follow for a list to help.
std::string expectation(const SyntaxFailure& failure) {
  std::vector<std::string> words;
  for (const grammar::Kind kind : failure.mismatch.expected) {
    if (symbol_of(failure, kind) == "STRING" && failure.mismatch.expected.size() > 2) {
      return "a value";
    }
    // That the file could also end here is seldom what the writer needs to hear.
    if (kind != grammar::kEnd) {
      words.push_back(word_for(failure, kind));
    }
  }
  std::string list;
  for (size_t i = 0; i < words.size() && words.size() <= kMaxListedTokens; ++i) {
    list += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + words[i];
  }
  return list;
}

std::string position_of(const SyntaxFailure& failure, const Token& token) {
  const LineAndColumn place = failure.source.locate(failure.span(token));
  return fmt::format("{}:{}:{}", failure.source.name(), place.line, place.column);
}

ScriptError never_closed(const SyntaxFailure& failure, const Token& bracket, bool blames_end) {
  const std::string_view text = failure.text(bracket);
  if (blames_end) {
    return failure.error(fmt::format("the file ends here, but a '{}' is never closed", text))
        .with_note(
            fmt::format("this '{}' is never closed: {}", text, position_of(failure, bracket)));
  }
  return ScriptError(fmt::format("this '{}' is never closed", text), failure.span(bracket),
                     ErrorKind::kSyntax)
      .with_note(fmt::format("the file ends at {}", position_of(failure, failure.token())));
}

std::optional<ScriptError> bracket_error(const SyntaxFailure& failure, bool blames_end) {
  const Token* open = failure.open_bracket();
  const Token& token = failure.token();
  if (token.kind == grammar::kEnd && open != nullptr) {
    return never_closed(failure, *open, blames_end);
  }
  const size_t closing = bracket_number(failure, token, kClosing);
  if (closing == std::string_view::npos) {
    return std::nullopt;
  }
  if (open == nullptr) {
    return failure.error(
        fmt::format("this '{}' has no '{}' to close", kClosing[closing], kOpening[closing]));
  }
  const size_t opening = bracket_number(failure, *open, kOpening);
  if (opening == closing) {
    return std::nullopt;
  }
  return failure
      .error(fmt::format("expected '{}' before this '{}'", kClosing[opening], kClosing[closing]))
      .with_note(fmt::format("the '{}' at {} is still open", kOpening[opening],
                             position_of(failure, *open)));
}

ScriptError general_error(const SyntaxFailure& failure) {
  const std::string found = failure.describe(failure.token());
  const std::string wanted = expectation(failure);
  const Token previous = failure.previous();
  if (wanted == "a value" && previous.kind != grammar::kEnd &&
      symbol_of(failure, previous.kind) != "NEWLINE") {
    return failure.error(
        fmt::format("expected a value after {}, but found {}", failure.describe(previous), found));
  }
  ScriptError error = failure.error(wanted.empty() || wanted == "a value"
                                        ? fmt::format("did not expect {} here", found)
                                        : fmt::format("expected {}, but found {}", wanted, found));
  const Token* open = failure.open_bracket();
  if (open != nullptr && failure.text(*open) != "{") {
    error.notes.push_back(is_value(symbol_of(failure, failure.token().kind)) &&
                                  open != &failure.token() - 1
                              ? "is a comma, an operator or a closing bracket missing before it?"
                              : fmt::format("the '{}' at {} is still open", failure.text(*open),
                                            position_of(failure, *open)));
  }
  return error;
}

ScriptError word_error(const SyntaxFailure& failure, const ParseOptions& options) {
  const std::string symbol = symbol_of(failure, failure.token().kind);
  if (failure.mismatch.too_deep) {
    return failure.error(
        fmt::format("this is nested too deeply: the limit is {} levels", grammar::kMaxNesting));
  }
  if (symbol == "INVALID") {
    return stray_character(failure.source, failure.token().begin);
  }
  if (symbol.starts_with("UNCLOSED_")) {
    ScriptError error = failure.error(
        fmt::format("this {} is never closed", symbol == "UNCLOSED_STRING" ? "string" : "comment"));
    error.span.end = error.span.begin + 1;
    return error;
  }
  if (auto own = options.explain ? options.explain(failure) : std::nullopt) {
    return std::move(*own);
  }
  if (auto bracket = bracket_error(failure, options.blames_end_of_file)) {
    return std::move(*bracket);
  }
  return general_error(failure);
}

}  // namespace

Span SyntaxFailure::span(const Token& token) const {
  if (token.kind != grammar::kEnd) {
    return source.span(token.begin, token.end);
  }
  const std::string_view before =
      source.text().substr(0, tokens.size() > 1 ? tokens.end()[-2].end : 0);
  const size_t end = before.find_last_not_of(kWhiteSpace) + 1;
  return source.span(end, end);
}

std::string SyntaxFailure::describe(const Token& token) const {
  const std::string symbol = symbol_of(*this, token.kind);
  const std::string_view written = text(token);
  if (written.empty() || symbol == "NEWLINE" || symbol == "STRING") {
    return word_for(*this, token.kind);
  }
  size_t length = std::min({written.find('\n'), kMaxQuotedBytes, written.size()});
  while (length > 0 && length < written.size() && is_continuation_byte(written[length])) {
    --length;
  }
  const std::string_view shown = written.substr(0, length);
  return fmt::format("'{}{}'", shown, shown.size() < written.size() ? "..." : "");
}

bool SyntaxFailure::expects(grammar::Kind token) const {
  return std::count(mismatch.expected.begin(), mismatch.expected.end(), token) > 0;
}

bool SyntaxFailure::is_inside(grammar::Kind rule) const {
  return std::count(mismatch.rules.begin(), mismatch.rules.end(), rule) > 0;
}

const Token* SyntaxFailure::open_bracket() const {
  // Which kinds are brackets is looked up once each, as the file may hold a million.
  std::vector<int8_t> steps(grammar::kFirstRule, INT8_MAX);
  int depth = 0;
  for (size_t i = mismatch.token; i-- > 0;) {
    int8_t& step = steps[tokens[i].kind];
    if (step == INT8_MAX && tokens[i].end == tokens[i].begin + 1) {
      step = bracket_number(*this, tokens[i], kClosing) != std::string_view::npos   ? 1
             : bracket_number(*this, tokens[i], kOpening) != std::string_view::npos ? -1
                                                                                    : 0;
    }
    depth += step == INT8_MAX ? 0 : step;
    if (depth < 0) {
      return &tokens[i];
    }
  }
  return nullptr;
}

ScriptError SyntaxFailure::error(std::string message) const {
  return ScriptError(std::move(message), span(token()), ErrorKind::kSyntax);
}

ScriptError syntax_error(const SyntaxFailure& failure, const ParseOptions& options) {
  ScriptError error = word_error(failure, options);
  const Token& token = failure.token();
  const size_t size = failure.source.text().size();
  error.input_ended =
      token.kind == grammar::kEnd ||
      (token.end == size && symbol_of(failure, token.kind).starts_with("UNCLOSED_")) ||
      token.begin == size;
  return error;
}

}  // namespace polyscript
