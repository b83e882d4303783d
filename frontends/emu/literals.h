// What a string literal means, with and without its `&` insertions.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace polyscript::emu {

// `literal` includes its quotes, here and below.
std::string string_value(std::string_view literal);

// Text, and then perhaps an insertion.
struct Piece {
  std::string text;
  std::string name;       // Of a variable, or "$0" or "$#"; empty in the last piece.
  std::string subscript;  // Digits or a name, where brackets holding them follow.
};
std::vector<Piece> split_insertions(std::string_view literal);

// Of "$12". One too large for any call is cut down to the first such.
size_t argument_number(std::string_view name);

}  // namespace polyscript::emu
