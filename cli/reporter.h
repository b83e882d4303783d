// Errors and warnings in the form that --diagnostics chose.
#pragma once

#include <string>

#include "core/host/host.h"
#include "core/source/diagnostic.h"

namespace polyscript::cli {

// One JSON object and a line feed.
std::string json_line(const Diagnostic& diagnostic);

// Writes to the host's standard error.
void report(Host& host, const Diagnostic& diagnostic, bool as_json);

// For an error that arises where there is no engine.
void report(const ScriptError& error, bool as_json);

}  // namespace polyscript::cli
