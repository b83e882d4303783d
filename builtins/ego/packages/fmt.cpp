#include "builtins/ego/display.h"
#include "builtins/ego/packages/member.h"
#include "builtins/ego/packages/printf.h"
#include "builtins/ego/packages/scanf.h"

namespace polyscript::ego {
namespace {

std::string joined(const Call& call) {
  std::string text;
  for (size_t i = 0; i < call.count(); ++i) {
    if (i > 0 && !unwrapped(call[i - 1]).is_string() && !unwrapped(call[i]).is_string()) {
      text += ' ';
    }
    append_printed(text, call.vm(), call[i]);
    check_value_size(text.size());
  }
  return text;
}

std::string line(const Call& call) {
  std::string text;
  append_line(text, call.vm(), call.arguments());
  return text;
}

std::string by_format(const Call& call) { return formatted(call); }

template <std::string (*compose)(const Call&)>
Value print(Call& call) {
  const std::string text = compose(call);
  call.host().output().write(text);
  return results({Value::integer(static_cast<int64_t>(text.size())), Value::nil()});
}

template <std::string (*compose)(const Call&)>
Value print_to_string(Call& call) {
  return Value::string(compose(call));
}

Value formatted_error(Call& call) {
  Value cause;
  Value error = make_error(call.engine(), formatted(call, &cause));
  native_as<ErrorValue>(error)->cause = std::move(cause);
  return error;
}

constexpr Builtin kFmtMembers[] = {
    member("fmt.Print(values...)", print<joined>, Tag::kTuple,
           "Prints the values, with a space between two that are not strings."),
    member("fmt.Println(values...)", print<line>, Tag::kTuple,
           "Prints the values with spaces between them, and ends the line."),
    member("fmt.Printf(format, values...)", print<by_format>, Tag::kTuple,
           "Prints the values by a format with Go's verbs."),
    member("fmt.Sprint(values...)", print_to_string<joined>, Tag::kString,
           "The text that Print would print."),
    member("fmt.Sprintln(values...)", print_to_string<line>, Tag::kString,
           "The text that Println would print."),
    member("fmt.Sprintf(format, values...)", print_to_string<by_format>, Tag::kString,
           "The text that Printf would print."),
    member("fmt.Errorf(format, values...)", formatted_error, Tag::kNative,
           "An error with a formatted message; %w wraps another error."),
    member("fmt.Sscanf(text, format, pointers...)", scan_formatted, Tag::kTuple,
           "Reads values by a format; gives their number and an error."),
    member("fmt.Sscan(text, pointers...)", scan_words, Tag::kTuple,
           "Reads values separated by white space; gives their number and an error."),
};

}  // namespace

constinit const BuiltinTable kFmtPackage = {kFmtMembers, "fmt"};

}  // namespace polyscript::ego
