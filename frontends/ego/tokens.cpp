#include "frontends/ego/tokens.h"

#include <utf8proc.h>

#include "core/source/text.h"
#include "generated/ego_grammar.h"

namespace polyscript::ego {
namespace {

using grammar::Kind;
using T = Tokens;

bool is_keyword(Kind kind) { return kind >= T::BREAK && kind <= T::VAR; }
bool opens(Kind kind) { return is_one_of(kind, T::LPAREN, T::LBRACKET, T::LBRACE); }
bool closes(Kind kind) { return is_one_of(kind, T::RPAREN, T::RBRACKET, T::RBRACE); }
bool is_atom(Kind kind) {
  return is_one_of(kind, T::NAME, T::INTEGER, T::REAL, T::STRING, T::CHARACTER, T::NIL);
}
bool starts_type(Kind kind) { return is_one_of(kind, T::NAME, T::LBRACKET, T::STAR, T::FUNC); }
bool starts_only_statements(Kind kind) {
  return (is_keyword(kind) && !is_one_of(kind, T::NIL, T::FUNC, T::RANGE)) ||
         is_one_of(kind, T::DIRECTIVE, T::GLOBAL, T::TEMPLATE);
}

// No statement starts with one of these, so a line that does continues the one before.
bool continues_line(Kind kind) {
  return closes(kind) ||
         is_one_of(kind, T::ELSE, T::CATCH, T::COMMA, T::DOT, T::OR, T::AND, T::PLUS);
}

bool is_name_character(char32_t character) {
  const utf8proc_category_t category = utf8proc_category(static_cast<int32_t>(character));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_ND;
}

class Adjuster {
 public:
  Adjuster(const Source& source, std::span<const Token> scanned)
      : source_(source), scanned_(scanned), partners_(scanned.size(), scanned.size() - 1) {
    std::vector<uint32_t> open;
    for (uint32_t i = 0; i < scanned.size(); ++i) {
      if (opens(scanned[i].kind)) {
        open.push_back(i);
      } else if (closes(scanned[i].kind) && !open.empty()) {
        partners_[open.back()] = i;
        open.pop_back();
      }
    }
    adjusted_.reserve(scanned.size() + scanned.size() / 4);
  }

  std::vector<Token> run(bool formula) {
    if (formula) {
      frames_.back().kind = Inside::kBrackets;
      emit({T::FORMULA, 0, 0}, Position::kBeforeOperand);
    }
    for (; scanned_[next_].kind != grammar::kEnd; ++next_) {
      if (next_ > 0 && starts_line(next_)) {
        line_end();
      }
      take();
    }
    adjusted_.push_back(scanned_.back());
    return std::move(adjusted_);
  }

 private:
  enum class Position : uint8_t { kStatementStart, kBeforeOperand, kAfterOperand };
  enum class Inside : uint8_t { kBlock, kValueBlock, kBrackets, kMembers };

  // What is under way inside one pair of brackets.
  struct Frame {
    Inside kind = Inside::kBlock;
    bool in_header = false;    // Of an if, a for or a switch.
    bool in_clause = false;    // In a header's first `x := ...`, which a semicolon must end.
    bool in_type = false;      // One that a literal may follow.
    bool compared = false;     // That type stands after == or !=.
    bool awaits_body = false;  // Of a function or a catch.
    uint32_t if_values = 0;    // Those whose condition is being read.
    uint32_t questions = 0;    // Those that still lack their colon.
  };

  Frame& frame() { return frames_.back(); }
  const Token& at(size_t index) const { return scanned_[std::min(index, scanned_.size() - 1)]; }
  Kind kind_at(size_t index) const { return at(index).kind; }
  Kind previous() const { return adjusted_.empty() ? grammar::kEnd : adjusted_.back().kind; }
  std::string_view text(const Token& token) const {
    return source_.text().substr(token.begin, token.end - token.begin);
  }
  bool starts_line(size_t index) const {
    const uint32_t gap = at(index - 1).end;
    return at(index).begin > gap && text({0, gap, at(index).begin}).find('\n') != std::string::npos;
  }
  bool type_follows(size_t index) const {
    return starts_type(kind_at(index + 1)) && !starts_line(index + 1);
  }

  void emit(Token token, Position position) {
    adjusted_.push_back(token);
    position_ = position;
  }

  void end_statement(Token token) {
    frame() = {.kind = frame().kind};
    emit(token, Position::kStatementStart);
  }

  void line_end() {
    const Kind coming = kind_at(next_);
    const bool can_end = position_ == Position::kAfterOperand ||
                         is_one_of(previous(), T::RETURN, T::BREAK, T::CONTINUE, T::FALLTHROUGH,
                                   T::PRINT, T::DIRECTIVE, T::NAME);
    const bool body_follows =
        coming == T::LBRACE && (frame().in_header || frame().awaits_body || frame().if_values > 0);
    if (can_end && !body_follows && !continues_line(coming)) {
      const uint32_t end = at(next_ - 1).end;
      end_statement({T::NEWLINE, end, end});
    }
  }

  void check_name(const Token& token) const {
    for (size_t offset = token.begin; offset < token.end;) {
      const size_t start = offset;
      if (static_cast<unsigned char>(source_.text()[offset]) < 0x80) {
        ++offset;
      } else if (!is_name_character(decode_utf8(source_.text(), offset))) {
        throw stray_character(source_, start);
      }
    }
  }

  Kind classify_name(const Token& token) const {
    check_name(token);
    const std::string_view name = text(token);
    const Kind coming = kind_at(next_ + 1);
    if (previous() == T::DOT) {
      return T::NAME;
    }
    if (coming == T::LBRACE && (name == "struct" || name == "interface")) {
      return name == "struct" ? T::STRUCT : T::INTERFACE;
    }
    if (coming == T::LBRACKET && name == "map" && type_follows(partners_[next_ + 1])) {
      return T::MAP;
    }
    if (name == "chan" && (type_follows(next_) || coming == T::ARROW)) {
      throw ScriptError("a channel has no element type in Ego",
                        source_.span(token.begin, at(next_ + 1).end), ErrorKind::kSyntax)
          .with_note("write just 'chan': a channel carries any value");
    }
    const bool is_label = position_ == Position::kStatementStart && coming == T::COLON &&
                          is_one_of(kind_at(next_ + 2), T::FOR, T::SWITCH);
    return is_label ? T::LABEL : T::NAME;
  }

  // Members may be named like keywords, and `type(x)` is a function.
  bool keyword_is_name(const Token& token) {
    const Token& coming = at(next_ + 1);
    if (previous() == T::DOT || (frame().kind == Inside::kMembers && token.kind != T::FUNC)) {
      return true;
    }
    if (coming.kind == T::COLON && is_one_of(previous(), T::LITERAL_BRACE, T::COMMA)) {
      return token.kind != T::NIL;
    }
    const bool is_call = coming.kind == T::LPAREN &&
                         (position_ != Position::kStatementStart || coming.begin == token.end);
    return token.kind == T::TYPE && (is_call || coming.kind == T::RPAREN);
  }

  // Joins the token with the next.
  Kind merge(Token& token, Kind kind) {
    token.end = scanned_[++next_].end;
    return kind;
  }

  Kind classify(Token& token) {
    if (is_keyword(token.kind) && keyword_is_name(token)) {
      return T::NAME;
    }
    const Kind coming = kind_at(next_ + 1);
    switch (token.kind) {
      case T::NAME:
        return classify_name(token);
      case T::LBRACKET:
        return coming == T::RBRACKET && type_follows(next_ + 1) ? merge(token, T::SLICE)
                                                                : token.kind;
      case T::ELSE:
        return coming == T::IF ? merge(token, T::ELSE_IF) : token.kind;
      case T::IF:
        return position_ == Position::kBeforeOperand ? T::IF_VALUE : T::IF;
      case T::FUNC: {
        const size_t after = coming == T::LPAREN ? partners_[next_ + 1] + 1 : next_ + 1;
        return kind_at(after) == T::NAME && kind_at(after + 1) == T::LPAREN &&
                       frame().kind == Inside::kBlock && !starts_line(after)
                   ? T::FUNC_NAMED
                   : T::FUNC;
      }
      default:
        return token.kind;
    }
  }

  // In a header, `x {` begins the body unless what follows the braces shows that it cannot.
  bool literal_in_header() {
    if (frame().in_type && !frame().compared) {
      return true;
    }
    const size_t after = partners_[next_] + 1;
    if ((previous() != T::NAME && !frame().in_type) || starts_line(after)) {
      return false;
    }
    return is_one_of(kind_at(after), T::LBRACE, T::DOT, T::EQUAL, T::UNEQUAL, T::AND, T::OR) ||
           (kind_at(after) == T::SEMICOLON && frame().in_clause);
  }

  // Gives kBrackets for a literal.
  Inside classify_brace() {
    Frame& here = frame();
    if (is_one_of(previous(), T::STRUCT, T::INTERFACE)) {
      return Inside::kMembers;
    }
    if (std::exchange(here.awaits_body, false) || previous() == T::DEFER) {
      return Inside::kBlock;
    }
    if (previous() == T::ELSE) {
      return closed_value_block_ ? Inside::kValueBlock : Inside::kBlock;
    }
    const bool after_operand = position_ == Position::kAfterOperand;
    if (here.if_values > 0 && after_operand && !literal_in_header()) {
      --here.if_values;
      return Inside::kValueBlock;
    }
    if (here.in_header &&
        (after_operand ? !literal_in_header()
                       : is_one_of(previous(), T::FOR, T::SWITCH, T::SEMICOLON))) {
      here.in_header = false;
      return Inside::kBlock;
    }
    const bool is_literal = after_operand ? here.in_type || previous() == T::NAME
                                          : position_ == Position::kBeforeOperand;
    return is_literal ? Inside::kBrackets : Inside::kBlock;
  }

  void open(Token token) {
    const bool is_brace = token.kind == T::LBRACE;
    const Inside kind = is_brace ? classify_brace() : Inside::kBrackets;
    const bool part_of_type = kind == Inside::kMembers ||
                              (!is_brace && is_one_of(previous(), T::MAP, T::FUNC, T::RPAREN));
    frame().in_type = frame().in_type && part_of_type;
    if (is_brace && kind == Inside::kBrackets) {
      token.kind = T::LITERAL_BRACE;
    }
    frames_.push_back({.kind = kind});
    emit(token, kind == Inside::kBlock ? Position::kStatementStart : Position::kBeforeOperand);
  }

  void close(const Token& token) {
    closed_value_block_ = frame().kind == Inside::kValueBlock;
    if (frames_.size() > 1) {
      frames_.pop_back();
    }
    emit(token, Position::kAfterOperand);
  }

  void note_type(Kind kind) {
    Frame& here = frame();
    if (is_one_of(kind, T::SLICE, T::MAP, T::STRUCT, T::INTERFACE)) {
      here.compared = here.in_type ? here.compared : is_one_of(previous(), T::EQUAL, T::UNEQUAL);
      here.in_type = true;
    } else if (!is_one_of(kind, T::NAME, T::DOT, T::STAR, T::FUNC)) {
      here.in_type = false;
    }
  }

  // Notes what the token begins or ends, and says where that leaves the text.
  Position pass(Kind kind) {
    Frame& here = frame();
    switch (kind) {
      case T::ELSE_IF:
      case T::IF_VALUE:
        if (kind == T::IF_VALUE || closed_value_block_) {
          ++here.if_values;
          break;
        }
        [[fallthrough]];
      case T::IF:
      case T::FOR:
      case T::SWITCH:
        here = {.kind = here.kind, .in_header = true};
        break;
      case T::FUNC:
        here.awaits_body |= !here.in_type && position_ != Position::kAfterOperand;
        break;
      case T::FUNC_NAMED:
      case T::CATCH:
        here.awaits_body = true;
        break;
      case T::DEFINE:
      case T::RANGE:
      case T::SEMICOLON:
        here.in_clause = kind == T::DEFINE;
        break;
      case T::QUESTION:
        ++here.questions;
        break;
      case T::COLON:
        here.awaits_body = false;
        if (here.questions == 0 && here.kind == Inside::kBlock) {
          return Position::kStatementStart;
        }
        here.questions -= here.questions > 0 ? 1 : 0;
        break;
      case T::ELSE:
      case T::TRY:
        return Position::kStatementStart;
      case T::INCREMENT:
      case T::DECREMENT:
        return Position::kAfterOperand;
      default:
        break;
    }
    return is_atom(kind) && !is_one_of(previous(), T::GLOBAL, T::TEMPLATE)
               ? Position::kAfterOperand
               : Position::kBeforeOperand;
  }

  void take() {
    Token token = scanned_[next_];
    const Kind coming = kind_at(next_ + 1);
    const bool after_operand = position_ == Position::kAfterOperand;
    if ((token.kind == T::COMMA && closes(coming) &&
         (after_operand || previous() == T::ELLIPSIS)) ||
        (token.kind == T::SEMICOLON && coming == T::ELSE)) {
      return;
    }
    // Where a condition cannot go on, a body without braces begins.
    if (after_operand && frame().in_header && !frame().in_type && !frame().awaits_body &&
        (is_atom(token.kind) || starts_only_statements(token.kind)) &&
        !(token.kind == T::ELSE && closed_value_block_)) {
      frame().in_header = false;
      position_ = Position::kStatementStart;
    }
    token.kind = classify(token);
    if (opens(token.kind)) {
      open(token);
    } else if (closes(token.kind)) {
      close(token);
    } else if (token.kind == T::SEMICOLON && !frame().in_header) {
      end_statement(token);
    } else {
      note_type(token.kind);
      emit(token, pass(token.kind));
      closed_value_block_ = closed_value_block_ && token.kind == T::ELSE;
    }
  }

  const Source& source_;
  std::span<const Token> scanned_;
  std::vector<uint32_t> partners_;  // Where each opening bracket is closed.
  size_t next_ = 0;
  std::vector<Token> adjusted_;
  std::vector<Frame> frames_{1};
  Position position_ = Position::kStatementStart;
  bool closed_value_block_ = false;  // Just now, or just before an `else`.
};

}  // namespace

std::vector<Token> adjust_tokens(const Source& source, std::span<const Token> scanned,
                                 bool formula) {
  return Adjuster(source, scanned).run(formula);
}

}  // namespace polyscript::ego
