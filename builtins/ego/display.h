// How Ego's values print.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/vm/builtin.h"

namespace polyscript::ego {

// The plain form, as in string(x) and in %v of a container. It runs no String() method.
void append_text(std::string& text, const Value& value);
std::string text_of(const Value& value);
// The form inside a container, where a string is quoted.
std::string quoted_text_of(const Value& value);
// For messages: `the string "x"`, `the int 3`, `a value of type []int`, `nil`.
std::string describe_value(const Value& value);

// What the value's Error() or else String() method gives, if it has one. Looks through a pointer.
std::optional<std::string> method_text(Vm& vm, const Value& value);

// One argument of Print, Println or Sprint: method_text, or else the plain form.
void append_printed(std::string& text, Vm& vm, const Value& value);
// All of Println's: spaces between them and a line feed after.
void append_line(std::string& text, Vm& vm, std::span<const Value> values);

}  // namespace polyscript::ego
