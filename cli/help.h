// The REPL's `help`, written from a dialect's tables of built-ins.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/engine/dialect.h"

namespace polyscript::cli {

// Names and aliases as a script writes them, in byte order.
std::vector<std::string> builtin_names(const Dialect& dialect);

// `bare` is ReplStyle::bare_help.
std::string help_overview(const Dialect& dialect, bool bare);
// About a function or a package. Throws a ScriptError if there is none of that name.
std::string help_about(const Dialect& dialect, std::string_view name, bool bare);

// Indented lines that fit a narrow terminal.
std::string wrap_words(const std::vector<std::string>& words);

}  // namespace polyscript::cli
