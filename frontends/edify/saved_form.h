// A phone stops with status 6 at CRLF line ends, a byte order mark, UTF-16, or a last comment with
// no line feed. A script on its own runs as a clean one would, with one warning. With a package,
// --strict or --check it is the syntax error that the phone would find.
#pragma once

#include <vector>

#include "core/engine/engine.h"
#include "frontends/common/parse.h"

namespace polyscript::edify {

struct Script {
  const Source* source;
  std::vector<Token> tokens;
};

Script as_a_phone_wants_it(Engine& engine, const Source& saved, Purpose purpose);

}  // namespace polyscript::edify
