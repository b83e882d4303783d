// Scripts and headers as Windows tools write them: bytes, or UTF-16 with or without a mark.
#pragma once

#include <string>
#include <string_view>

namespace polyscript::resources {

bool is_utf16(std::string_view file);
// Without its byte order mark. UTF-16 becomes UTF-8; other bytes stay.
std::string decode_text(std::string_view file);
// Gives each line a CR LF end.
std::string with_windows_line_ends(std::string_view text);

// The file that Windows would open for `name`, where `\` separates folders and case does not
// matter. Gives the name as this machine spells it, relative to `folder`; "" if there is none.
std::string find_as_windows_would(const std::string& folder, std::string name);

bool is_word_character(char c);
// Removes the letters, digits and underscores at the front of `text`, and gives them.
std::string_view take_word(std::string_view& text);
// Removes the first line of `text`, and gives it without its line feed.
std::string_view take_line(std::string_view& text);
// For a line such as `# define X`, gives "define" and leaves the rest in `line`; else gives "".
std::string_view take_directive(std::string_view& line);

}  // namespace polyscript::resources
