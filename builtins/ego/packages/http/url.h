// The parts of a URL, which may be relative (RFC 3986).
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace polyscript::ego::http {

// Percent escapes are decoded. A part that is absent is empty.
struct Url {
  std::string scheme;  // In lower case.
  std::string username;
  std::optional<std::string> password;
  std::string host;  // An IPv6 address is without its brackets.
  std::string port;
  std::string path;
  std::vector<std::pair<std::string, std::string>> query;
};

// Throws a ScriptError for a malformed one.
Url parse_url(std::string_view text);

bool has_control_character(std::string_view text);

// "Not Found"; empty for a code that has no name.
std::string_view status_name(int64_t code);

}  // namespace polyscript::ego::http
