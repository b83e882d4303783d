// Go's string and character literals, written and read.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace polyscript::ego::go {

// With `ascii_only`, every other character is escaped too.
void append_quoted(std::string& out, std::string_view text, bool ascii_only = false);
void append_quoted_rune(std::string& out, int64_t code, bool ascii_only = false);
std::string quoted(std::string_view text);

// Whether the text can stand unchanged on one line between back-quotes.
bool can_backquote(std::string_view text);

// The value of a literal in any of the three kinds of quotes; nothing if it is malformed.
std::optional<std::string> unquote(std::string_view literal);

// `digits` hexadecimal digits of `number`, in lower case unless `upper`.
void append_hex(std::string& out, uint64_t number, int digits, bool upper = false);

}  // namespace polyscript::ego::go
