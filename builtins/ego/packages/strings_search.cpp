#include <algorithm>
#include <bitset>
#include <vector>

#include "builtins/ego/packages/go/runes.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/strings.h"

namespace polyscript::ego::strings {
namespace {

class RuneSet {
 public:
  explicit RuneSet(std::string_view characters) {
    for (size_t offset = 0; offset < characters.size();) {
      const char32_t rune = go::next_rune(characters, offset);
      if (rune < ascii_.size()) {
        ascii_[rune] = true;
      } else {
        others_.push_back(rune);
      }
    }
    std::sort(others_.begin(), others_.end());
  }

  bool operator()(char32_t rune) const {
    return rune < ascii_.size() ? ascii_[rune]
                                : std::binary_search(others_.begin(), others_.end(), rune);
  }

 private:
  std::bitset<128> ascii_;
  std::vector<char32_t> others_;
};

// Removes characters from the start for as long as the test gives `answer`.
template <typename Test>
std::string_view skip_start(std::string_view text, const Test& test, bool answer = true) {
  size_t start = 0;
  for (size_t next = 0; next < text.size() && test(go::next_rune(text, next)) == answer;) {
    start = next;
  }
  return text.substr(start);
}

template <typename Test>
std::string_view skip_end(std::string_view text, const Test& test, bool answer = true) {
  size_t end = text.size();
  for (size_t previous = end; previous > 0 && test(go::previous_rune(text, previous)) == answer;) {
    end = previous;
  }
  return text.substr(0, end);
}

Value position(const Text& text, size_t offset) {
  if (offset == kNowhere) {
    return Value::integer(-1);
  }
  return Value::integer(static_cast<int64_t>(text.string().character_at_offset(offset)));
}

size_t find_any(std::string_view text, std::string_view characters) {
  const std::string_view rest = skip_start(text, RuneSet(characters), false);
  return rest.empty() ? kNowhere : text.size() - rest.size();
}

size_t find_rune(std::string_view text, int64_t code) {
  std::string character;
  go::append_rune(character, code);
  return go::is_valid_rune(code) ? find_any(text, character) : kNowhere;
}

// Like std::string_view::rfind, but never quadratic.
size_t find_last(std::string_view text, std::string_view wanted) {
  constexpr size_t kShort = 32;
  if (wanted.size() <= kShort) {
    return text.rfind(wanted);
  }
  const size_t from_end = find_text(std::string(text.rbegin(), text.rend()),
                                    std::string(wanted.rbegin(), wanted.rend()));
  return from_end == kNowhere ? kNowhere : text.size() - from_end - wanted.size();
}

}  // namespace

Value compare(Call& call) {
  return Value::integer(std::clamp(Text(call, 0).view().compare(Text(call, 1).view()), -1, 1));
}

Value equal_fold(Call& call) {
  const Text a(call, 0);
  const Text b(call, 1);
  size_t in_a = 0;
  size_t in_b = 0;
  while (in_a < a.view().size() && in_b < b.view().size()) {
    if (!go::equal_folded(go::next_rune(a.view(), in_a), go::next_rune(b.view(), in_b))) {
      return Value::boolean(false);
    }
  }
  return Value::boolean(in_a == a.view().size() && in_b == b.view().size());
}

Value contains(Call& call) {
  return Value::boolean(find_text(Text(call, 0).view(), Text(call, 1).view()) != kNowhere);
}

Value contains_any(Call& call) {
  return Value::boolean(find_any(Text(call, 0).view(), Text(call, 1).view()) != kNowhere);
}

Value contains_rune(Call& call) {
  return Value::boolean(find_rune(Text(call, 0).view(), integer_argument(call, 1)) != kNowhere);
}

Value has_prefix(Call& call) {
  return Value::boolean(Text(call, 0).view().starts_with(Text(call, 1).view()));
}

Value has_suffix(Call& call) {
  return Value::boolean(Text(call, 0).view().ends_with(Text(call, 1).view()));
}

Value count(Call& call) {
  const Text text(call, 0);
  const Text part(call, 1);
  if (part.view().empty()) {
    return Value::integer(static_cast<int64_t>(text.string().character_count()) + 1);
  }
  int64_t found = 0;
  for (size_t at = 0; (at = find_text(text.view(), part.view(), at)) != kNowhere; ++found) {
    at += part.view().size();
  }
  return Value::integer(found);
}

Value index(Call& call) {
  const Text text(call, 0);
  return position(text, find_text(text.view(), Text(call, 1).view()));
}

Value index_any(Call& call) {
  const Text text(call, 0);
  return position(text, find_any(text.view(), Text(call, 1).view()));
}

Value index_rune(Call& call) {
  const Text text(call, 0);
  return position(text, find_rune(text.view(), integer_argument(call, 1)));
}

Value index_byte(Call& call) {
  const Text text(call, 0);
  return position(text, text.view().find(static_cast<char>(integer_argument(call, 1))));
}

Value last_index(Call& call) {
  const Text text(call, 0);
  return position(text, find_last(text.view(), Text(call, 1).view()));
}

Value last_index_any(Call& call) {
  const Text text(call, 0);
  size_t offset = skip_end(text.view(), RuneSet(Text(call, 1).view()), false).size();
  if (offset == 0) {
    return Value::integer(-1);
  }
  go::previous_rune(text.view(), offset);
  return position(text, offset);
}

Value last_index_byte(Call& call) {
  const Text text(call, 0);
  return position(text, text.view().rfind(static_cast<char>(integer_argument(call, 1))));
}

Value trim_both(Call& call) {
  const Text text(call, 0);
  const RuneSet unwanted(Text(call, 1).view());
  return text.part(skip_end(skip_start(text.view(), unwanted), unwanted));
}

Value trim_left(Call& call) {
  const Text text(call, 0);
  return text.part(skip_start(text.view(), RuneSet(Text(call, 1).view())));
}

Value trim_right(Call& call) {
  const Text text(call, 0);
  return text.part(skip_end(text.view(), RuneSet(Text(call, 1).view())));
}

Value trim_space(Call& call) {
  const Text text(call, 0);
  return text.part(skip_end(skip_start(text.view(), go::is_space), go::is_space));
}

}  // namespace polyscript::ego::strings
