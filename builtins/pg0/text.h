// PG0.5's strings are sequences of UTF-16 units. Each unit is stored as a UTF-8 sequence of its
// own, surrogates too, so a String's characters are exactly the units, and most text is plain
// UTF-8.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/host/host.h"
#include "core/values/value.h"

namespace polyscript::pg0 {

// A byte that is not UTF-8 becomes U+FFFD, and a NUL is left out.
Value string_from_utf8(std::string_view text);
// A lone surrogate becomes U+FFFD.
std::string string_to_utf8(std::string_view units);
// Of the unit that starts at `offset`.
char16_t unit_at(std::string_view units, size_t offset);
Value string_of_unit(char16_t unit);
// An array with a string for each unit.
Value units_of(std::string_view units);

// A string as it is, a number's text, or the text of an array's elements joined.
Value to_string(const Value& value);
// A key as a subscript or setKey stores it: in lower case.
Value stored_key(const Value& key);
// Cuts towards zero, and clamps to 32 bits.
int32_t truncated(double real);
// What `int` gives.
int32_t to_integer(const Value& value);

// As `print` shows it, in UTF-8.
std::string printed_form(const Value& value, const Watchdog& watchdog);
// The same, with a string in quotes.
std::string literal_form(const Value& value, const Watchdog& watchdog);
void print(Host& host, const Value& value);

}  // namespace polyscript::pg0
