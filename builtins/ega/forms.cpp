// The functions that the front end lowers itself, and the helpers that their IR calls.
#include "builtins/ega/semantics.h"
#include "builtins/ega/tables.h"
#include "builtins/ega/values.h"

namespace polyscript::ega {
namespace {

void write_text(Call& call, const Value& value, Style style) {
  call.host().output().write(to_text(value, style, call.host().watchdog()));
}

Value write(Call& call) {
  if (call[0].is_string()) {
    call.host().output().write(call[0].text());
  } else if (call[0].is_int()) {
    call.host().output().write(Decimal(call[0].as_int()).view());
  } else {
    write_text(call, call[0], Style::kPrint);
  }
  return {};
}

// No value takes its separator with it.
Value write_dump(Call& call) {
  if (!call[0].is_nil()) {
    call.host().output().write(call.text(1));
    write_text(call, call[0], Style::kDump);
  }
  return {};
}

Value show_result(Call& call) {
  if (call.count() > 0 && !call[0].is_nil()) {
    write_text(call, call[0], Style::kDump);
    call.host().output().write("\n");
  }
  return {};
}

Value exit(Call& call) {
  show_result(call);
  throw ExitRequest{};
}

Value reject(Call& call) {
  throw static_cast<EgaSemantics&>(call.semantics())
      .mismatch("an argument or item here", TypeSet::from_bits(call.integer(1)), call[0]);
}

Value stray_break(Call& call) {
  const auto position = static_cast<uint64_t>(call[0].as_int());
  throw ScriptError("'break' is outside every loop",
                    {static_cast<uint32_t>(position), static_cast<uint32_t>(position >> 32)});
}

constexpr Builtin kFormsEntries[] = {
    {"set",
     "=",
     {1, 2},
     "set(var[, value])",
     "Stores a value in a variable, or removes the variable."},
    {"define",
     ":=",
     {1, 2},
     "define(var[, expr])",
     "Makes a macro: expr is evaluated at each use of var."},
    {"at",
     "[]",
     {2, 3},
     "at(ary_or_str, index[, value])",
     "Reads an item or byte, or stores one in a variable."},
    {"if", "?:", {2, 3}, "if(cond, true_case[, false_case])", "Evaluates one of two expressions."},
    {"for",
     "",
     {4, 4},
     "for(var, min, max, expr)",
     "Evaluates expr for each integer from min to max."},
    {"foreach", "", {3, 3}, "foreach(var, ary, expr)", "Evaluates expr for each item of an array."},
    {"while", "", {2, 2}, "while(cond, expr)", "Evaluates expr for as long as cond is not 0."},
    {"do", "", {0, kMany}, "do(expr, ...)", "Evaluates its arguments once; break() leaves it."},
    {"break", "", {0, 0}, "break()", "Leaves the innermost loop or do."},
    {"and",
     "&&",
     {2, kMany},
     "and(value1, value2, ...)",
     "1 if no argument is 0; stops at the first that is."},
    {"or",
     "||",
     {2, kMany},
     "or(value1, value2, ...)",
     "1 if any argument is not 0; stops at the first such."},
    {"not", "!", {1, 1}, "not(value)", "1 for 0, otherwise 0."},
    {"plus", "+", {1, kMany}, "plus(int1, ...)", "The sum."},
    {"minus", "-", {1, 2}, "minus(int1[, int2])", "The negative, or the difference."},
    {"mul", "*", {2, kMany}, "mul(int1, int2, ...)", "The product."},
    {"div", "/", {2, 2}, "div(int1, int2)", "The quotient, cut towards zero."},
    {"mod", "%", {2, 2}, "mod(int1, int2)", "The remainder, with the sign of int1."},
    {"bitand", "&", {2, kMany}, "bitand(value1, value2, ...)", "The bits set in every argument."},
    {"bitor", "|", {2, kMany}, "bitor(value1, value2, ...)", "The bits set in any argument."},
    {"xor",
     "^",
     {2, kMany},
     "xor(value1, value2, ...)",
     "The bits set in an odd number of arguments."},
    {"compl", "~", {1, 1}, "compl(value)", "Every bit inverted."},
    {"equal", "==", {2, 2}, "equal(value1, value2)", "1 if the values are equal, otherwise 0."},
    {"not_equal",
     "!=",
     {2, 2},
     "not_equal(value1, value2)",
     "1 if the values differ, otherwise 0."},
    {"less", "<", {2, 2}, "less(value1, value2)", "1 if value1 comes first, otherwise 0."},
    {"less_equal", "<=", {2, 2}, "less_equal(value1, value2)", "1 unless value2 comes first."},
    {"greater", ">", {2, 2}, "greater(value1, value2)", "1 if value2 comes first, otherwise 0."},
    {"greater_equal",
     ">=",
     {2, 2},
     "greater_equal(value1, value2)",
     "1 unless value1 comes first."},
    {"print", "", {0, kMany}, "print(value, ...)", "Writes values with nothing between them."},
    {"println", "", {0, kMany}, "println(value, ...)", "Writes values and a line feed."},
    {"dump", "", {0, kMany}, "dump(value, ...)", "Writes values as literals, separated by commas."},
    {"dumpln",
     "?",
     {0, kMany},
     "dumpln(value, ...)",
     "Writes values as literals, and a line feed."},
    {"exit",
     "",
     {0, 1},
     "exit([value])",
     "Ends the program, showing the value if there is one.",
     exit,
     {}},
    {.name = "write", .arity = {1, 1}, .run = write, .returns = Tag::kNil, .hidden = true},
    {.name = "write dump",
     .arity = {2, 2},
     .run = write_dump,
     .returns = Tag::kNil,
     .hidden = true},
    {.name = "show result",
     .arity = {1, 1},
     .run = show_result,
     .returns = Tag::kNil,
     .hidden = true},
    {.name = "reject", .arity = {2, 2}, .run = reject, .returns = {}, .hidden = true},
    {.name = "stray break", .arity = {1, 1}, .run = stray_break, .returns = {}, .hidden = true},
};

}  // namespace

constinit const BuiltinTable kForms{kFormsEntries};

}  // namespace polyscript::ega
