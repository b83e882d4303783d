// libFuzzer's entry points. POLYSCRIPT_FUZZ_TARGET names the target.
#include <cstdlib>
#include <random>

#include "cli/dialects.h"
#include "core/engine/engine.h"
#include "tests/fuzz/targets/targets.h"

extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t max_size);

namespace polyscript::fuzz {
namespace {

std::string_view target() {
  static const char* name = std::getenv("POLYSCRIPT_FUZZ_TARGET");
  return name != nullptr ? name : "";
}

const Dialect* target_dialect() { return dialect_named(all_dialects(), target()); }

constexpr std::string_view kNumbers =
    "0 1 2 3 31 32 63 64 255 256 65535 65536 16777215 2147483647 2147483648 4294967295 4294967296 "
    "9223372036854775807 9223372036854775808 -1 -2147483648 -9223372036854775807 0.5 1e308";
constexpr std::string_view kStrings =
    "\"\" \"a\" \"é日😀\" \"-1\" \"1e999\" \"%\" \"%5.2f%d%s\" \"\\\\\" \"\\x80\" {} {1,{2}} [] nil";
constexpr std::string_view kOperators =
    "+ - * / % ^ & | << >> >>> == != < <= > >= && || = += -= *= /= := ++ -- ! ~ <- ? , . ; :";

// Most changes to bytes give a syntax error. These change whole tokens, lines and bracketed parts,
// and so reach the compiler and the VM.
class ScriptMutator {
 public:
  ScriptMutator(std::string_view text, unsigned seed) : text_(text), random_(seed) {
    for (size_t start = 0; start < text.size();) {
      const std::string_view token = text.substr(start, token_length(text.substr(start)));
      start += token.size();
      if (!trim(token).empty()) {
        tokens_.push_back(token);
      }
    }
  }

  bool has_tokens() const { return !tokens_.empty(); }

  std::string mutated() {
    const size_t position = below(tokens_.size());
    const std::string_view token = tokens_[position];
    switch (below(12)) {
      case 0:
        return replaced(line_of(token), "");
      case 1:
        return with_line_from(*this);
      case 2:
      case 3:
        return replaced(operand_at(operand_position()), operand_at(operand_position()));
      case 4:
      case 5:
        return replaced(operand_at(operand_position()),
                        word_of(below(2) == 0 ? kNumbers : kStrings));
      default:
        return replaced(token, token_like(position));
    }
  }

  std::string with_line_from(ScriptMutator& donor) {
    return replaced(line_of(any_token()).substr(0, 0), donor.line_of(donor.any_token()));
  }

  std::string with_operand_from(ScriptMutator& donor) {
    return replaced(operand_at(operand_position()), donor.operand_at(donor.operand_position()));
  }

 private:
  static bool is_word_part(char c) { return is_ascii_letter(c) || is_digit(c) || c == '_'; }

  static size_t token_length(std::string_view rest) {
    if (rest[0] == '"') {
      return std::min(rest.find_first_of("\"\n", 1), rest.size() - 1) + 1;
    }
    return std::max<size_t>(
        1, std::find_if_not(rest.begin(), rest.end(), is_word_part) - rest.begin());
  }

  size_t below(size_t bound) { return random_() % bound; }
  std::string_view any_token() { return tokens_[below(tokens_.size())]; }

  std::string_view word_of(std::string_view list) {
    std::vector<std::string_view> words;
    for_each_word(list, [&](std::string_view word) { words.push_back(word); });
    return words[below(words.size())];
  }

  std::string replaced(std::string_view part, std::string_view by) const {
    return std::string(text_).replace(part.data() - text_.data(), part.size(), by);
  }

  std::string_view line_of(std::string_view token) const {
    const size_t offset = token.data() - text_.data();
    const size_t start = text_.rfind('\n', offset) + 1;
    return text_.substr(start, std::min(text_.find('\n', offset), text_.size()) + 1 - start);
  }

  // Of a token that is likely to start an expression.
  size_t operand_position() {
    for (int tries = 0; tries < 20; ++tries) {
      const size_t position = below(tokens_.size());
      if (position > 0 && tokens_[position - 1].find_first_of("(,=+[") == 0) {
        return position;
      }
    }
    return 0;
  }

  // The token with the members and brackets that follow it.
  std::string_view operand_at(size_t first) const {
    const auto is_one_of = [&](size_t position, const char* characters) {
      return position < tokens_.size() && tokens_[position].find_first_of(characters) == 0;
    };
    size_t last = first;
    for (int depth = 0; last + 1 < tokens_.size(); ++last) {
      depth += is_one_of(last, "([{") ? 1 : is_one_of(last, ")]}") ? -1 : 0;
      if (depth <= 0 && !is_one_of(last, ".") && !is_one_of(last + 1, "([.")) {
        break;
      }
    }
    return {tokens_[first].data(), tokens_[last].data() + tokens_[last].size()};
  }

  std::string_view token_like(size_t position) {
    const char first = tokens_[position][0];
    if (is_digit(first) || first == '"') {
      return word_of(is_digit(first) ? kNumbers : kStrings);
    }
    if (!is_word_part(first)) {
      return word_of(kOperators);
    }
    const bool is_called = position + 1 < tokens_.size() && tokens_[position + 1] == "(";
    if (is_called || below(8) == 0) {
      return builtin_name(position > 1 && tokens_[position - 1] == "." ? tokens_[position - 2]
                                                                       : "");
    }
    std::string_view word = any_token();
    for (int tries = 0; tries < 20 && !is_ascii_letter(word[0]); ++tries) {
      word = any_token();
    }
    return word;
  }

  // The tables serve as a dictionary that is never out of date.
  std::string_view builtin_name(std::string_view package) {
    std::vector<std::string_view> names;
    for (const BuiltinTable* table : target_dialect()->library->tables) {
      for (const Builtin& builtin : table->entries) {
        if (!builtin.hidden && (table->package == package || below(16) == 0)) {
          names.push_back(builtin.name);
        }
      }
    }
    return names.empty() ? any_token() : names[below(names.size())];
  }

  std::string_view text_;
  std::minstd_rand random_;
  std::vector<std::string_view> tokens_;
};

std::string_view as_text(const uint8_t* data, size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

size_t store(const std::string& text, uint8_t* data, size_t max_size) {
  return text.copy(reinterpret_cast<char*>(data), max_size);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try_input(target(), as_text(data, size));
  return 0;
}

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t max_size,
                                          unsigned seed) {
  if (target_dialect() != nullptr && seed % 8 != 0) {
    if (ScriptMutator script(as_text(data, size), seed); script.has_tokens()) {
      return store(script.mutated(), data, max_size);
    }
  }
  return LLVMFuzzerMutate(data, size, max_size);
}

// libFuzzer calls this as often as the mutator. Giving 0 makes it call that instead.
extern "C" size_t LLVMFuzzerCustomCrossOver(const uint8_t* data, size_t size, const uint8_t* other,
                                            size_t other_size, uint8_t* result, size_t max_size,
                                            unsigned seed) {
  if (target_dialect() == nullptr || seed % 4 > 1) {
    return 0;
  }
  ScriptMutator script(as_text(data, size), seed);
  ScriptMutator donor(as_text(other, other_size), ~seed);
  if (!script.has_tokens() || !donor.has_tokens()) {
    return 0;
  }
  return store(seed % 4 == 0 ? script.with_line_from(donor) : script.with_operand_from(donor),
               result, max_size);
}

}  // namespace polyscript::fuzz
