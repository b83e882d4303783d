// What the rest of the project sees of ANTLR: tokens and a compact tree, with none of its headers.
//
// Conventions for a grammar:
//   - It is combined, has no left recursion, labels or actions, and its first rule is the whole
//     file. Optional and repeated parts are greedy. Where the next token does not single out an
//     alternative, ANTLR's SLL prediction does, which is slow the first time: avoid it.
//   - The lexer sees bytes, with every byte above 127 as \u001A and a real \u001A as \u0001.
//   - It has no modes and no command but `skip`. Its last rule, INVALID, matches any byte.
//   - A token named UNCLOSED_STRING or UNCLOSED_COMMENT is reported as such. NAME, NEWLINE, STRING,
//     INTEGER, REAL and NUMBER are put in words; any other without a literal is called a keyword.
//   - A rule named `statement`, `expression` or ending in `Expr` or `Choice` leaves no node of its
//     own when it matched exactly one thing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <memory_resource>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace polyscript::grammar {

// A token type or a rule; see Tokens and Rules in the grammar's generated header.
using Kind = uint16_t;
constexpr Kind kEnd = 0;
constexpr Kind kFirstRule = 1000;

// How often a rule may be entered within itself.
constexpr size_t kMaxNesting = 1000;

struct Token {
  Kind kind = kEnd;
  uint32_t begin = 0;  // Offsets in the text.
  uint32_t end = 0;
};

// A matched token or rule. Punctuation is kept; the end of the file is not.
class Node {
 public:
  Node() = default;
  Node(Kind kind, uint32_t first, uint32_t last, const void* content, uint32_t count)
      : content_(content), first_(first), last_(last), count_(count), kind_(kind) {}

  Kind kind() const { return kind_; }
  bool is(Kind kind) const { return kind_ == kind; }
  bool is_token() const { return kind_ < kFirstRule; }
  // Offsets, shifted by the base given to the parser.
  uint32_t first() const { return first_; }
  uint32_t last() const { return last_; }
  // Of a token.
  std::string_view text() const { return {static_cast<const char*>(content_), last_ - first_}; }

  size_t size() const { return count_; }
  const Node* begin() const { return static_cast<const Node*>(content_); }
  const Node* end() const { return begin() + count_; }
  const Node& operator[](size_t position) const { return begin()[position]; }
  const Node& back() const { return end()[-1]; }
  // The first child of that kind, or null.
  const Node* find(Kind kind) const {
    for (const Node& child : *this) {
      if (child.is(kind)) {
        return &child;
      }
    }
    return nullptr;
  }

 private:
  const void* content_ = nullptr;
  uint32_t first_ = 0;
  uint32_t last_ = 0;
  uint32_t count_ = 0;
  Kind kind_ = kEnd;
};

// It points into the text.
struct Tree {
  Node root;
  std::unique_ptr<std::pmr::monotonic_buffer_resource> memory;
};

struct Mismatch {
  size_t token = 0;  // The first that cannot continue the program.
  std::vector<Kind> expected;
  std::vector<Kind> rules;  // Those under way, outermost first.
  bool too_deep = false;
};

struct ParseRequest {
  std::string_view text;
  uint32_t base = 0;
  std::span<const Token> tokens;  // Ending with kEnd.
  // Says whether the C++ stack can take more recursion.
  bool (*has_stack_room)() = nullptr;
};

// One state of a lexer's automaton. This table and the next are made by tabulate.cpp.
struct LexerState {
  static constexpr uint16_t kDead = 0;
  static constexpr uint16_t kStart = 1;
  static constexpr size_t kSymbols = 128;
  static constexpr Kind kNoMatch = UINT16_MAX;
  static constexpr Kind kSkipped = UINT16_MAX - 1;

  Kind accepts = kNoMatch;
  uint16_t next[kSymbols] = {};
};

struct Predictions {
  // The alternative of a decision that the next token singles out, counted from 1; otherwise 0.
  size_t at(size_t decision, Kind token) const { return alternatives[decision * kinds + token]; }

  const uint8_t* alternatives = nullptr;
  size_t kinds = 0;
};

struct TokenName {
  std::string symbol;   // "LPAREN"
  std::string literal;  // "(", or empty.
};

struct Grammar {
  // The first token at or after `offset` that the grammar does not skip.
  Token next_token(std::string_view text, size_t offset) const;

  const LexerState* lexer;
  std::optional<Mismatch> (*parse)(const ParseRequest& request, Tree& tree);
  TokenName (*name_of)(Kind token);
};

}  // namespace polyscript::grammar
