// Base64 (RFC 4648) as Go's encoding/base64 has it.
#pragma once

#include <string>
#include <string_view>

namespace polyscript::ego::go {

struct Base64 {
  bool for_urls = false;  // With - and _ in place of + and /.
  bool padded = true;

  std::string encode(std::string_view bytes) const;
  // Line ends are skipped. Throws a ScriptError in Go's words.
  std::string decode(std::string_view text) const;
};

}  // namespace polyscript::ego::go
