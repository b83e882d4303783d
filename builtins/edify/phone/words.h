// Reading the line-based formats of a package, and showing their words in messages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace polyscript::phone {

// Removes from `text` everything through the first `separator`, and returns what stood before it.
std::string_view take_until(std::string_view& text, char separator);

// Keeps empty fields; "" has one.
std::vector<std::string_view> split(std::string_view text, char separator);

// Decimal digits and nothing else.
std::optional<uint64_t> parse_count(std::string_view text);
// The same, but throws Failure. `what` is as in "the block count".
uint64_t count_from(std::string_view text, const char* what);

std::string to_hex(std::string_view bytes);
std::optional<std::string> from_hex(std::string_view text);

// Control characters and bytes that are not UTF-8 become escapes, so that a name out of an archive
// cannot steer the terminal. Very long text is cut.
std::string printable(std::string_view text);
std::string in_quotes(std::string_view text);

// "17 bytes", "4.0 KiB", "1.5 GiB".
std::string in_units(uint64_t bytes);

}  // namespace polyscript::phone
