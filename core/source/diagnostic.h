// An error or warning as the user sees it. It holds copies, so it outlives its source.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/source/error.h"
#include "core/source/source.h"

namespace polyscript {

enum class Severity : uint8_t { kError, kWarning };

struct Location {
  std::string file;  // Empty where there is no position.
  uint32_t line = 0;
  uint32_t column = 0;
};

struct Diagnostic {
  struct Call {
    std::string function;
    Location from;
    size_t repeats = 1;
  };

  Severity severity = Severity::kError;
  std::string message;
  Location location;
  std::string excerpt;  // The source line, made safe to print and cut to fit.
  std::string marker;   // The caret line that goes under it.
  std::vector<std::string> notes;
  std::vector<Call> calls;  // Innermost first.
};

Location locate(const SourceMap& sources, Span span);
Diagnostic diagnose(const SourceMap& sources, const ScriptError& error,
                    Severity severity = Severity::kError);

// Complete lines, the first as "FILE:LINE:COLUMN: error: MESSAGE".
std::string render(const Diagnostic& diagnostic, bool colour);

}  // namespace polyscript
