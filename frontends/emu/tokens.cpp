#include "frontends/emu/tokens.h"

#include <algorithm>

#include "core/engine/language.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::emu {
namespace {

constexpr std::string_view kOpen = "<$";
constexpr std::string_view kCompoundSigns = "+-*/";
constexpr grammar::Kind kCompounds[] = {Tokens::ADD_TO, Tokens::SUBTRACT_FROM, Tokens::MULTIPLY_BY,
                                        Tokens::DIVIDE_BY};

bool is_space_at(std::string_view text, size_t offset) {
  return offset < text.size() && kWhiteSpace.find(text[offset]) != std::string_view::npos;
}

class Tokeniser {
 public:
  explicit Tokeniser(std::string_view text) : text_(text) {}

  std::vector<Token> run(bool starts_in_script) {
    skip_interpreter_line();
    if (starts_in_script && !text_.substr(offset_).starts_with(kOpen)) {
      read_script();
    }
    while (offset_ < text_.size()) {
      const size_t open = std::min(find_text(text_, kOpen, offset_), text_.size());
      if (open > offset_) {
        add(Tokens::TEXT, offset_, open);
      }
      offset_ = open + kOpen.size();
      if (open < text_.size()) {
        read_script();
      }
    }
    add(grammar::kEnd, text_.size(), text_.size());
    mark_calls();
    return std::move(tokens_);
  }

 private:
  void add(grammar::Kind kind, size_t begin, size_t end) {
    tokens_.push_back({kind, static_cast<uint32_t>(begin), static_cast<uint32_t>(end)});
  }

  // Any other `#!` line is text, since a template may well write a shell script.
  void skip_interpreter_line() {
    if (!text_.starts_with("#!")) {
      return;
    }
    const std::string_view line = text_.substr(0, text_.find_first_of("\r\n"));
    bool names_us = false;
    for_each_word(line.substr(2), [&](std::string_view word) {
      names_us |= file_name_of(word) == "polyscript" || file_name_of(word) == "emu";
    });
    if (names_us) {
      offset_ = line.size();
      skip_line_break();
    }
  }

  void read_script() {
    in_block_line_ = false;
    while (true) {
      const Token token = kGrammar.next_token(text_, offset_);
      offset_ = token.end;
      switch (token.kind) {
        case grammar::kEnd: {
          const size_t end = tokens_.empty() ? 0 : tokens_.back().end;
          return add(Tokens::NEWLINE, end, end);
        }
        case Tokens::CLOSE:
          tokens_.push_back(token);
          return skip_line_break();
        case Tokens::HASH:
          skip_comment();
          break;
        case Tokens::ASSIGN:
          add_assignment(token);
          break;
        default:
          if (follow_block_line(token.kind)) {
            tokens_.push_back(token);
          }
      }
    }
  }

  // A lone CR is a line break only in a file that has no other kind.
  void skip_line_break() {
    const std::string_view rest = text_.substr(offset_);
    if (rest.starts_with("\r\n")) {
      offset_ += 2;
    } else if (rest.starts_with('\n') || (rest.starts_with('\r') && !has_line_feeds())) {
      ++offset_;
    }
  }

  bool has_line_feeds() {
    if (!has_line_feeds_) {
      has_line_feeds_ = text_.find('\n') != std::string_view::npos;
    }
    return *has_line_feeds_;
  }

  void skip_comment() {
    while (offset_ < text_.size() && text_[offset_] != '\n' && text_[offset_] != '\r' &&
           (text_[offset_] != '$' || text_.substr(offset_, 2) != "$>")) {
      ++offset_;
    }
  }

  // `x =- 1` subtracts, and `x =-1` assigns.
  void add_assignment(const Token& equals) {
    const size_t sign = is_space_at(text_, offset_ + 1) ? kCompoundSigns.find(text_[offset_])
                                                        : std::string_view::npos;
    if (sign == std::string_view::npos) {
      return tokens_.push_back(equals);
    }
    add(kCompounds[sign], equals.begin, ++offset_);
  }

  // Says whether the token counts: a line break does only where it ends a block line.
  bool follow_block_line(grammar::Kind kind) {
    switch (kind) {
      case Tokens::IF:
      case Tokens::ELSEIF:
      case Tokens::WHILE:
      case Tokens::FOR:
      case Tokens::FUNC:
      case Tokens::RETURN:
        in_block_line_ = true;
        open_brackets_ = 0;
        separators_due_ = kind == Tokens::FOR ? 2 : 0;
        break;
      case Tokens::LPAREN:
      case Tokens::LBRACKET:
      case Tokens::LBRACE:
        ++open_brackets_;
        break;
      case Tokens::RPAREN:
      case Tokens::RBRACKET:
      case Tokens::RBRACE:
        --open_brackets_;
        break;
      case Tokens::COMMA:
        separators_due_ -= open_brackets_ == 0 && separators_due_ > 0 ? 1 : 0;
        break;
      case Tokens::SEMICOLON:
        in_block_line_ = in_block_line_ && separators_due_-- > 0;
        break;
      case Tokens::NEWLINE:
        return open_brackets_ <= 0 && std::exchange(in_block_line_, false);
      default:
        break;
    }
    return true;
  }

  void mark_calls() {
    for (size_t i = 1; i + 1 < tokens_.size(); ++i) {
      if (tokens_[i].kind == Tokens::NAME && tokens_[i - 1].kind == Tokens::LPAREN &&
          starts_arguments(text_, tokens_[i + 1])) {
        tokens_[i].kind = Tokens::FUNCTION;
      }
    }
  }

  std::string_view text_;
  size_t offset_ = 0;
  std::vector<Token> tokens_;
  std::optional<bool> has_line_feeds_;
  bool in_block_line_ = false;
  int open_brackets_ = 0;
  int separators_due_ = 0;  // Between the parts of a `for`.
};

}  // namespace

std::vector<Token> tokenise(std::string_view text, bool starts_in_script) {
  return Tokeniser(text).run(starts_in_script);
}

bool starts_arguments(std::string_view text, const Token& next) {
  switch (next.kind) {
    case Tokens::NUMBER:
    case Tokens::STRING:
    case Tokens::NAME:
    case Tokens::ARGUMENT:
    case Tokens::ARGUMENT_COUNT:
    case Tokens::LPAREN:
      return true;
    case Tokens::MINUS:
      return is_space_at(text, next.begin - 1) && !is_space_at(text, next.end);
    default:
      return false;
  }
}

}  // namespace polyscript::emu
