// The script's own input and output.
#include <algorithm>

#include "builtins/emu/semantics.h"
#include "builtins/emu/tables.h"
#include "core/host/terminal.h"

namespace polyscript::emu {
namespace {

Value print(Call& call) {
  Output& output = call.host().output();
  for (const Value& value : call.arguments()) {
    output.write(Printed(value).view());
  }
  return {};
}

Value input(Call& call) {
  print(call);
  call.host().output().flush();
  return Value::string(call.host().input().read_line().value_or(""));
}

Value getkey(Call& call) {
  const std::optional<char> key = read_key(call.host());
  return Value::string(key ? std::string_view(&*key, 1) : "");
}

Value control_screen(Call& call, std::string_view sequence) {
  if (call.host().output_is_terminal()) {
    call.host().output().write(sequence);
  }
  return {};
}

Value clrscr(Call& call) { return control_screen(call, "\x1B[2J\x1B[H"); }

Value gotoxy(Call& call) {
  const size_t column = std::max<size_t>(count_argument(call, 0), 1);
  const size_t row = std::max<size_t>(count_argument(call, 1), 1);
  return control_screen(call, fmt::format("\x1B[{};{}H", row, column));
}

constexpr Builtin kConsoleBuiltins[] = {
    {.name = "print",
     .arity = {0, Arity::kAny},
     .usage = "print value, ...",
     .help = "Writes the values with nothing between them; &name in a literal inserts a variable.",
     .run = print,
     .returns = kNoResult},
    {.name = "input",
     .arity = {0, 1},
     .usage = "input [prompt]",
     .help = "Gives the next line of input, or \"\" at its end.",
     .run = input,
     .returns = Tag::kString},
    {.name = "getkey",
     .arity = {0, 0},
     .usage = "getkey",
     .help = "Gives the next byte of input; a terminal does not echo it or wait for Enter.",
     .run = getkey,
     .returns = Tag::kString},
    {.name = "clrscr",
     .arity = {0, 0},
     .usage = "clrscr",
     .help = "Clears the terminal.",
     .run = clrscr,
     .returns = kNoResult},
    {.name = "gotoxy",
     .arity = {2, 2},
     .usage = "gotoxy column, row",
     .help = "Moves the terminal's cursor; both count from 1.",
     .run = gotoxy,
     .returns = kNoResult},
};

}  // namespace

constinit const BuiltinTable kConsoleTable = {kConsoleBuiltins};

}  // namespace polyscript::emu
