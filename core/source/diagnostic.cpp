#include "core/source/diagnostic.h"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>

#include "core/source/text.h"

namespace polyscript {
namespace {

// A long line is shown as a window of this many bytes on each side of the position.
constexpr size_t kWindow = 100;
// Of a longer chain of calls, this many are shown from each end.
constexpr size_t kCallsAtEachEnd = 8;

size_t character_start(std::string_view line, size_t offset) {
  for (int step = 0; step < 3 && offset < line.size() && is_continuation_byte(line[offset]);
       ++step) {
    ++offset;
  }
  return std::min(offset, line.size());
}

// Tabs are repeated in the marker, so the caret is right at any tab width.
void add_excerpt(Diagnostic& diagnostic, const LineAndColumn& place, size_t length) {
  const std::string_view line = place.text;
  const size_t first = place.byte > kWindow ? character_start(line, place.byte - kWindow) : 0;
  const size_t last = character_start(line, place.byte + kWindow);
  std::string& excerpt = diagnostic.excerpt;
  std::string& marker = diagnostic.marker;
  if (first > 0) {
    excerpt = "...";
    marker = "   ";
  }
  size_t marked = 0;
  for (size_t offset = first; offset < last;) {
    const size_t start = offset;
    char32_t character = decode_utf8(line, offset);
    const bool control = character < 0x20 || (character >= 0x7F && character < 0xA0);
    if (character == kInvalidCharacter || (control && character != '\t')) {
      character = 0xFFFD;
    }
    append_utf8(excerpt, character);
    const size_t width = utf8proc_charwidth(static_cast<utf8proc_int32_t>(character));
    if (start < place.byte) {
      marker += character == '\t' ? std::string("\t") : std::string(width, ' ');
    } else if (start < place.byte + length) {
      marked += character == '\t' ? 1 : width;
    }
  }
  marker += '^';
  marker.append(std::max<size_t>(marked, 1) - 1, '~');
  excerpt += last < line.size() ? "..." : "";
}

std::string position_text(const Location& location) {
  return fmt::format("{}:{}:{}", location.file, location.line, location.column);
}

std::string call_text(const Diagnostic::Call& call) {
  std::string text = fmt::format("in '{}'", call.function);
  if (!call.from.file.empty()) {
    text += ", called from " + position_text(call.from);
  }
  return call.repeats > 1 ? fmt::format("{} ({} times)", text, call.repeats) : text;
}

}  // namespace

Location locate(const SourceMap& sources, Span span) {
  const Source* source = sources.find(span);
  if (source == nullptr) {
    return {};
  }
  const LineAndColumn place = source->locate(span);
  return {source->name(), place.line, place.column};
}

Diagnostic diagnose(const SourceMap& sources, const ScriptError& error, Severity severity) {
  Diagnostic diagnostic{.severity = severity,
                        .message = error.message,
                        .location = locate(sources, error.span),
                        .notes = error.notes};
  if (const Source* source = sources.find(error.span)) {
    add_excerpt(diagnostic, source->locate(error.span), error.span.end - error.span.begin);
  }
  size_t skipped = 0;
  for (size_t i = 0; i < error.calls.size(); ++i) {
    const CallSite& call = error.calls[i];
    if (i < kCallsAtEachEnd || i + kCallsAtEachEnd >= error.calls.size()) {
      diagnostic.calls.push_back({call.function, locate(sources, call.span), call.repeats});
    } else {
      skipped += call.repeats;
    }
  }
  if (skipped > 0) {
    diagnostic.notes.push_back(count_of(skipped, "call") + " in the middle of the chain not shown");
  }
  return diagnostic;
}

std::string render(const Diagnostic& diagnostic, bool colour) {
  const auto paint = [colour](const char* style, const std::string& text) {
    return colour ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : text;
  };
  const Location& location = diagnostic.location;
  const bool placed = !location.file.empty();
  std::string text = fmt::format(
      "{} {} {}\n", paint("1", (placed ? position_text(location) : "polyscript") + ":"),
      diagnostic.severity == Severity::kError ? paint("1;31", "error:") : paint("1;35", "warning:"),
      diagnostic.message);
  if (placed) {
    const std::string number = fmt::format("{:5}", location.line);
    text += fmt::format("{} | {}\n{} | {}\n", number, diagnostic.excerpt,
                        std::string(number.size(), ' '), paint("1;32", diagnostic.marker));
  }
  for (const std::string& note : diagnostic.notes) {
    text += fmt::format("{} {}\n", paint("1;36", "note:"), note);
  }
  for (const Diagnostic::Call& call : diagnostic.calls) {
    text += fmt::format("{} {}\n", paint("1;36", "note:"), call_text(call));
  }
  return text;
}

}  // namespace polyscript
