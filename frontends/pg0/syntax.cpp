#include "frontends/pg0/syntax.h"

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "core/source/text.h"
#include "core/values/string.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {
namespace {

using grammar::Kind;

constexpr std::string_view kWideSpace = "\u3000";

bool ends_operand(Kind kind) {
  return kind == Tokens::NAME || kind == Tokens::INTEGER || kind == Tokens::REAL ||
         kind == Tokens::STRING || kind == Tokens::RPAREN || kind == Tokens::RBRACKET ||
         kind == Tokens::LIST_CLOSE;
}

bool is_jump(Kind kind) {
  return kind == Tokens::RETURN || kind == Tokens::EXIT || kind == Tokens::BREAK ||
         kind == Tokens::CONTINUE;
}

// Settles line ends and braces, as the grammar's head comment says.
class TokenAdjuster {
 public:
  explicit TokenAdjuster(const Source& source) : text_(source.text()) {
    Token token;
    do {
      token = kGrammar.next_token(text_, token.end);
      if (token.kind == Tokens::INVALID && text_.substr(token.begin).starts_with(kWideSpace)) {
        token.end = token.begin + kWideSpace.size();
      } else {
        add(token);
      }
    } while (token.kind != grammar::kEnd);
  }

  std::vector<Token> tokens;
  bool lists_whole_reals = false;

 private:
  bool opens_block() const {
    if (!open_.empty() && open_.back() != Tokens::LBRACE) {
      return false;
    }
    const Kind previous = tokens.empty() ? Kind{Tokens::NEWLINE} : tokens.back().kind;
    return after_operand_ || previous == Tokens::NEWLINE || previous == Tokens::SEMICOLON ||
           previous == Tokens::LBRACE || previous == Tokens::RBRACE || previous == Tokens::ELSE ||
           previous == Tokens::DO || previous == Tokens::COLON;
  }

  void add(Token token) {
    const bool in_list = !open_.empty() && open_.back() == Tokens::LIST_OPEN;
    const bool may_end = after_operand_ || (!tokens.empty() && is_jump(tokens.back().kind));
    if (token.kind == Tokens::NEWLINE && !may_end) {
      return;
    }
    if (token.kind == Tokens::LBRACE && !opens_block()) {
      token.kind = Tokens::LIST_OPEN;
    } else if (token.kind == Tokens::RBRACE && in_list) {
      token.kind = Tokens::LIST_CLOSE;
    } else if ((token.kind == Tokens::RBRACE || token.kind == grammar::kEnd) && may_end) {
      tokens.push_back({Tokens::NEWLINE, tokens.back().end, tokens.back().end});
    }
    track_brackets(token.kind);
    lists_whole_reals |= lists_ > 0 && may_be_whole_real(token);
    after_operand_ = ends_operand(token.kind) || (token.kind == Tokens::STEP && after_operand_);
    tokens.push_back(token);
  }

  void track_brackets(Kind kind) {
    if (kind == Tokens::LPAREN || kind == Tokens::LBRACKET || kind == Tokens::LBRACE ||
        kind == Tokens::LIST_OPEN) {
      open_.push_back(kind);
      lists_ += kind == Tokens::LIST_OPEN ? 1 : 0;
    } else if (!open_.empty() && (kind == Tokens::RPAREN || kind == Tokens::RBRACKET ||
                                  kind == Tokens::RBRACE || kind == Tokens::LIST_CLOSE)) {
      lists_ -= open_.back() == Tokens::LIST_OPEN ? 1 : 0;
      open_.pop_back();
    }
  }

  bool may_be_whole_real(const Token& token) const {
    const std::string text(token.kind == Tokens::REAL || token.kind == Tokens::NAME
                               ? text_.substr(token.begin, token.end - token.begin)
                               : "");
    return token.kind == Tokens::REAL ? Value::narrowed(std::strtod(text.c_str(), nullptr)).is_int()
                                      : equal_ignoring_case(text, "number");
  }

  std::string_view text_;
  std::vector<Kind> open_;
  size_t lists_ = 0;
  bool after_operand_ = false;
};

// Whether the bracket that is open at the failure is closed before its block is.
bool is_closed_later(const SyntaxFailure& failure) {
  int depth = 1;
  for (const Token& token : failure.tokens.subspan(failure.mismatch.token)) {
    if (token.kind == Tokens::LBRACE || token.kind == Tokens::RBRACE) {
      return false;
    }
    depth += token.kind == Tokens::LPAREN || token.kind == Tokens::LBRACKET ||
                     token.kind == Tokens::LIST_OPEN
                 ? 1
             : token.kind == Tokens::RPAREN || token.kind == Tokens::RBRACKET ||
                     token.kind == Tokens::LIST_CLOSE
                 ? -1
                 : 0;
    if (depth == 0) {
      return true;
    }
  }
  return false;
}

ScriptError line_ends_in_brackets(const SyntaxFailure& failure, const Token& open) {
  const std::string_view bracket = failure.text(open);
  if (is_closed_later(failure)) {
    return failure.error(fmt::format("the line ends here, while a '{}' is still open", bracket))
        .with_note(
            "a statement goes on in the next line only after an operator, a comma or an opening "
            "bracket");
  }
  ScriptError error(fmt::format("this '{}' is never closed", bracket), failure.span(open),
                    ErrorKind::kSyntax);
  const LineAndColumn end = failure.source.locate(failure.span(failure.token()));
  return std::move(error).with_note(
      fmt::format("the statement ends at {}:{}:{}", failure.source.name(), end.line, end.column));
}

std::optional<ScriptError> explain(const SyntaxFailure& failure) {
  const Kind found = failure.token().kind;
  const Token* open = failure.open_bracket();
  if (found == grammar::kEnd && open != nullptr) {
    return std::nullopt;
  }
  if (failure.expects(Tokens::LBRACE) && !failure.expects(Tokens::STRING) &&
      found != Tokens::RPAREN) {
    return failure
        .error(fmt::format("expected '{{', but found {}", failure.describe(failure.token())))
        .with_note("a body needs braces, even around a single statement");
  }
  switch (found) {
    case Tokens::NEWLINE:
      return open != nullptr && open->kind != Tokens::LBRACE
                 ? std::optional(line_ends_in_brackets(failure, *open))
                 : std::nullopt;
    case Tokens::ASSIGN:
    case Tokens::COMPOUND_ASSIGN:
      if (ends_operand(failure.previous().kind)) {
        return failure.error("an assignment cannot stand here")
            .with_note(found == Tokens::ASSIGN ? "to compare two values, write '=='" : "");
      }
      return std::nullopt;
    case Tokens::FUNCTION:
      if (open != nullptr) {
        return failure.error("a function can be defined only outside every block")
            .with_note(fmt::format("the '{}' on line {} is still open", failure.text(*open),
                                   failure.source.locate(failure.span(*open)).line));
      }
      return std::nullopt;
    case Tokens::ELSE:
      return failure.error("this 'else' does not directly follow the '}' of an 'if'");
    case Tokens::CASE:
    case Tokens::DEFAULT:
      if (!failure.expects(Tokens::NEWLINE) || failure.expects(Tokens::NAME)) {
        return failure.error(fmt::format("{} can stand only directly inside a 'switch'",
                                         failure.describe(failure.token())));
      }
      return std::nullopt;
    case Tokens::PRODUCT:
      if (failure.source.text().substr(failure.token().begin).starts_with("/*")) {
        return failure.error("a comment starts with '//' and runs to the end of its line");
      }
      return std::nullopt;
    default:
      if (failure.expects(Tokens::LIST_CLOSE) && !failure.expects(Tokens::STRING) &&
          found != Tokens::RPAREN && found != Tokens::RBRACKET) {
        return failure.error(
            fmt::format("expected ',' or '}}', but found {}", failure.describe(failure.token())));
      }
      return std::nullopt;
  }
}

Value integer_value(std::string_view digits) {
  if (digits.size() == 1 || digits[0] != '0') {
    int32_t value = INT32_MAX;
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return Value::integer(value);
  }
  const int base = ascii_lower(digits[1]) == 'x' ? 16 : 8;
  uint32_t bits = 0;
  for (size_t i = base == 16 ? 2 : 1; i < digits.size() && hex_digit_value(digits[i]) < base; ++i) {
    bits = bits * base + hex_digit_value(digits[i]);
  }
  return Value::int32(bits);
}

// Reads the escape after a backslash, and appends what it stands for.
void read_escape(std::string_view body, size_t& position, std::u16string& units) {
  if (const size_t simple = std::string_view("nrtb\\\"'").find(body[position]);
      simple != std::string_view::npos) {
    units += u"\n\r\t\b\\\"'"[simple];
    ++position;
    return;
  }
  const int base = body[position] == 'x' ? 16 : 8;
  const size_t first = position + (base == 16 ? 1 : 0);
  const size_t limit = std::min(body.size(), first + (base == 16 ? 4 : 6));
  uint32_t code = 0;
  size_t end = first;
  for (; end < limit && hex_digit_value(body[end]) >= 0 && hex_digit_value(body[end]) < base;
       ++end) {
    code = code * base + hex_digit_value(body[end]);
  }
  units += end == first ? u'\\' : static_cast<char16_t>(code);
  position = end == first ? position : end;
}

Value string_value(std::string_view body) {
  if (std::all_of(body.begin(), body.end(),
                  [](uint8_t byte) { return byte != '\\' && byte != 0 && byte < 0xF0; })) {
    return Value::string(body);
  }
  std::u16string units;
  for (size_t position = 0; position < body.size();) {
    const size_t end = std::min(body.find('\\', position), body.size());
    units += utf8_to_utf16(body.substr(position, end - position));
    position = end + 1;
    if (end < body.size()) {
      read_escape(body, position, units);
    }
  }
  std::string text;
  for (size_t i = 0; i < units.size() && units[i] != 0; ++i) {
    append_utf8(text, units[i]);
  }
  return Value::string(text);
}

}  // namespace

ParsedFile parse_file(const Source& source) {
  const TokenAdjuster adjusted(source);
  return {parse(kGrammar, source, adjusted.tokens, {.explain = explain}),
          adjusted.lists_whole_reals};
}

Value literal_value(const Source& source, const SyntaxNode& token) {
  const std::string_view text = token.text();
  if (token.is(Tokens::STRING)) {
    require_utf8(source, span_of(token));
    return string_value(text.substr(1, text.size() - 2));
  }
  return token.is(Tokens::REAL) ? Value::real(std::strtod(std::string(text).c_str(), nullptr))
                                : integer_value(text);
}

}  // namespace polyscript::pg0
