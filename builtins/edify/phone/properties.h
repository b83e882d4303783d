// System properties, and the KEY=VALUE files that hold them.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace polyscript::phone {

using Properties = std::map<std::string, std::string, std::less<>>;

// Keys and values are trimmed. Lines that begin with # or have no = are skipped, and the first
// line for a key wins.
Properties parse_properties(std::string_view text);

}  // namespace polyscript::phone
