#include "cli/line_editor.h"

#include <histedit.h>

#include <algorithm>
#include <clocale>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <utility>

#include "cli/help.h"
#include "core/host/shared_library.h"
#include "core/source/text.h"

namespace polyscript::cli {
namespace {

constexpr int kRememberedLines = 1000;

struct Libedit {
  SharedLibrary library{"libedit.so.2", "libedit2"};
  POLYSCRIPT_IMPORT(library, el_init);
  POLYSCRIPT_IMPORT(library, el_end);
  POLYSCRIPT_IMPORT(library, el_set);
  POLYSCRIPT_IMPORT(library, el_wset);
  POLYSCRIPT_IMPORT(library, el_get);
  POLYSCRIPT_IMPORT(library, el_gets);
  POLYSCRIPT_IMPORT(library, el_line);
  POLYSCRIPT_IMPORT(library, el_insertstr);
  POLYSCRIPT_IMPORT(library, el_source);
  POLYSCRIPT_IMPORT(library, history_init);
  POLYSCRIPT_IMPORT(library, history_end);
  POLYSCRIPT_IMPORT(library, history);
};

const Libedit& libedit() {
  static const Libedit instance;
  return instance;
}

// libedit converts characters by the thread's locale. Scripts are UTF-8 whatever LANG says, and
// must run under the "C" locale, so the change lasts only for calls into the library.
class Utf8Locale {
 public:
  Utf8Locale() : own_(::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), outer_(::uselocale(own_)) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    ::uselocale(outer_);
    if (own_ != nullptr) {
      ::freelocale(own_);
    }
  }

 private:
  locale_t own_;
  locale_t outer_;
};

bool is_name_byte(char c) {
  return is_ascii_letter(c) || is_digit(c) || c == '_' || c == '.' || (c & 0x80) != 0;
}

// `names` are sorted, so what the first and last share, all do.
std::string shared_start(const std::vector<std::string>& names) {
  const std::string& first = names.front();
  const std::string& last = names.back();
  size_t length =
      std::mismatch(first.begin(), first.end(), last.begin(), last.end()).first - first.begin();
  while (length > 0 && is_continuation_byte(first[length])) {
    --length;
  }
  return first.substr(0, length);
}

}  // namespace

class LineEditor::State {
 public:
  State(Input& keys, std::string history_file, std::function<std::vector<std::string>()> names)
      : keys_(keys), history_file_(std::move(history_file)), names_(std::move(names)) {
    if (history_ == nullptr || editor_ == nullptr) {
      throw std::runtime_error("libedit could not start");
    }
    change_history(H_SETSIZE, kRememberedLines);
    change_history(H_SETUNIQUE, 1);
    change_history(H_LOAD, history_file_.c_str());
    set(EL_CLIENTDATA, this);
    set(EL_EDITOR, "emacs");
    set(EL_HIST, libedit().history, history_.get());
    set(
        EL_PROMPT, +[](EditLine* editor) { return of(editor).prompt_.data(); });
    set(
        EL_GETCFN, +[](EditLine* editor, wchar_t* key) { return of(editor).read_key(*key); });
    // The narrow el_set leaks its copies of these two strings.
    libedit().el_wset(
        editor_.get(), EL_ADDFN, L"complete", L"Complete a name",
        +[](EditLine* editor, int /*key*/) { return of(editor).complete(); });
    set(EL_BIND, "^I", "complete", nullptr);
    set(EL_BIND, "^R", "em-inc-search-prev", nullptr);
    set(EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    set(EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
    libedit().el_source(editor_.get(), nullptr);
  }

  std::optional<std::string> read_line(const std::string& prompt) {
    prompt_ = prompt;
    // Otherwise a key pressed the moment the prompt shows would still be the terminal's to edit.
    set(EL_PREP_TERM, 1);
    int length = 0;
    const char* typed = libedit().el_gets(editor_.get(), &length);
    set(EL_PREP_TERM, 0);
    std::fflush(stdout);
    if (failure_) {
      std::rethrow_exception(std::exchange(failure_, nullptr));
    }
    if (typed == nullptr) {
      return std::nullopt;
    }
    std::string line(typed);
    line.erase(line.find_last_not_of('\n') + 1);
    if (!trim(line).empty()) {
      change_history(H_ENTER, line.c_str());
      change_history(H_SAVE, history_file_.c_str());
    }
    return line;
  }

 private:
  static State& of(EditLine* editor) {
    void* state = nullptr;
    libedit().el_get(editor, EL_CLIENTDATA, &state);
    return *static_cast<State*>(state);
  }

  template <typename... Arguments>
  void set(int setting, Arguments... arguments) {
    libedit().el_set(editor_.get(), setting, arguments...);
  }

  // History is a convenience: a file that cannot be read or written is passed over.
  template <typename Argument>
  void change_history(int operation, Argument argument) {
    HistEvent event{};
    libedit().history(history_.get(), &event, operation, argument);
  }

  // Gives libedit's codes: 1 for a key, 0 at the end, -1 for an error. No exception may cross it.
  int read_key(wchar_t& key) {
    try {
      std::string bytes;
      while (const std::optional<char> byte = keys_.read_byte()) {
        if (!is_continuation_byte(*byte)) {
          bytes.clear();
        }
        bytes += *byte;
        size_t offset = 0;
        if (const char32_t character = decode_utf8(bytes, offset); character != kInvalidCharacter) {
          key = static_cast<wchar_t>(character);
          return 1;
        }
      }
      return 0;
    } catch (const std::exception&) {
      failure_ = std::current_exception();
      return -1;
    }
  }

  unsigned char complete() {
    const LineInfo* line = libedit().el_line(editor_.get());
    const char* start = line->cursor;
    while (start != line->buffer && is_name_byte(start[-1])) {
      --start;
    }
    const std::string word(start, line->cursor);
    if (word.empty()) {
      return insert("\t");  // Indentation, typed or pasted.
    }
    std::vector<std::string> matches = names_();
    std::erase_if(matches, [&](const std::string& name) { return !name.starts_with(word); });
    if (matches.empty()) {
      return CC_ERROR;
    }
    std::sort(matches.begin(), matches.end());
    matches.erase(std::unique(matches.begin(), matches.end()), matches.end());
    if (const std::string longer = shared_start(matches); longer.size() > word.size()) {
      return insert(longer.substr(word.size()));
    }
    if (matches.size() == 1) {
      return CC_NORM;
    }
    std::fputs(("\n" + wrap_words(matches)).c_str(), stdout);
    return CC_REDISPLAY;
  }

  unsigned char insert(const std::string& text) {
    return libedit().el_insertstr(editor_.get(), text.c_str()) == 0 ? CC_REFRESH : CC_ERROR;
  }

  Input& keys_;
  std::string history_file_;
  std::function<std::vector<std::string>()> names_;
  std::string prompt_;
  std::exception_ptr failure_;
  std::unique_ptr<History, void (*)(History*)> history_{libedit().history_init(),
                                                        libedit().history_end};
  std::unique_ptr<EditLine, void (*)(EditLine*)> editor_{
      libedit().el_init("polyscript", stdin, stdout, stderr), libedit().el_end};
};

LineEditor::LineEditor(Input& keys, std::string history_file,
                       std::function<std::vector<std::string>()> names) {
  const Utf8Locale locale;
  state_ = std::make_unique<State>(keys, std::move(history_file), std::move(names));
}

LineEditor::~LineEditor() = default;

std::optional<std::string> LineEditor::read_line(const std::string& prompt) {
  const Utf8Locale locale;
  return state_->read_line(prompt);
}

}  // namespace polyscript::cli
