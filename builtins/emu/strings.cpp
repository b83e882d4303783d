// Parts of strings, and conversions. Counts and offsets are in bytes.
#include <algorithm>

#include "builtins/emu/semantics.h"
#include "builtins/emu/tables.h"
#include "core/source/text.h"

namespace polyscript::emu {
namespace {

Value left(Call& call) {
  return Value::string(Printed(call[0]).view().substr(0, count_argument(call, 1)));
}

Value right(Call& call) {
  const Printed whole(call[0]);
  const size_t size = whole.view().size();
  return Value::string(whole.view().substr(size - std::min(count_argument(call, 1), size)));
}

Value mid(Call& call) {
  const Printed whole(call[0]);
  const size_t offset = std::min(count_argument(call, 1), whole.view().size());
  return Value::string(whole.view().substr(offset, count_argument(call, 2)));
}

Value instr(Call& call) {
  const size_t found = find_text(Printed(call[0]).view(), Printed(call[1]).view());
  return Value::integer(found != std::string_view::npos ? 1 : 0);
}

Value tostr(Call& call) { return to_string(call[0]); }

Value toval(Call& call) {
  return Value::real(call[0].is_string() ? leading_number(call[0].text()).value : real_of(call[0]));
}

constexpr Builtin kStringBuiltins[] = {
    {.name = "left",
     .arity = {2, 2},
     .usage = "left text, count",
     .help = "Gives the first bytes of a string.",
     .run = left,
     .returns = Tag::kString},
    {.name = "right",
     .arity = {2, 2},
     .usage = "right text, count",
     .help = "Gives the last bytes of a string.",
     .run = right,
     .returns = Tag::kString},
    {.name = "mid",
     .arity = {3, 3},
     .usage = "mid text, offset, count",
     .help = "Gives bytes from inside a string; the offset counts from 0.",
     .run = mid,
     .returns = Tag::kString},
    {.name = "instr",
     .arity = {2, 2},
     .usage = "instr text, wanted",
     .help = "Gives 1 if the first string contains the second, otherwise 0.",
     .run = instr,
     .returns = Tag::kInt},
    {.name = "tostr",
     .arity = {1, 1},
     .usage = "tostr value",
     .help = "Gives a value's printed form.",
     .run = tostr,
     .returns = Tag::kString,
     .intrinsic = Intrinsic::kToDecimal},
    {.name = "toval",
     .arity = {1, 1},
     .usage = "toval text",
     .help = "Gives the number that a string starts with as a real, or 0.",
     .run = toval,
     .returns = Tag::kReal,
     .intrinsic = Intrinsic::kToReal},
};

}  // namespace

constinit const BuiltinTable kStringTable = {kStringBuiltins};

}  // namespace polyscript::emu
