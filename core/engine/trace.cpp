#include "core/engine/trace.h"

#include "core/engine/engine.h"
#include "core/source/text.h"
#include "core/vm/semantics.h"

namespace polyscript {
namespace {

constexpr size_t kMaxShownBytes = 200;

struct LastLine {
  explicit LastLine(Engine&) {}
  const Source* source = nullptr;
  uint32_t line = 0;
  uint32_t offset = 0;
};

std::string shortened(std::string_view text) {
  size_t end = std::min(text.size(), kMaxShownBytes);
  while (end < text.size() && end > 0 && is_continuation_byte(text[end])) {
    --end;
  }
  return std::string(text.substr(0, end)) + (end < text.size() ? "..." : "");
}

// On a terminal the script's own output shares the screen.
void show(Host& host, const std::string& line) {
  const bool mid_line = host.output_is_terminal() && !host.output().at_line_start();
  host.write_error((mid_line ? "\n" : "") + line + "\n");
}

// Statements that follow one another on a line show it once.
Value trace_line(Call& call) {
  const auto offset = static_cast<uint32_t>(call[0].as_int());
  const Source& source = *call.engine().sources().find({offset, offset});
  const LineAndColumn place = source.locate({offset, offset});
  LastLine& last = call.engine().state<LastLine>();
  const bool same_line = last.source == &source && last.line == place.line;
  const bool repeats = call[1].as_bool();
  if (!same_line || offset < last.offset || (offset == last.offset && !repeats)) {
    show(call.host(),
         fmt::format("{}:{}: {}", source.name(), place.line, shortened(trim(place.text))));
  }
  last.source = &source;
  last.line = place.line;
  last.offset = offset;
  return {};
}

Value trace_change(Call& call) {
  show(call.host(),
       fmt::format("    {} = {}", call[0].text(), shortened(call.semantics().display(call[1]))));
  return {};
}

}  // namespace

constinit const Builtin kTraceLine{.name = "trace line", .arity = {2, 2}, .run = trace_line};
constinit const Builtin kTraceChange{.name = "trace change", .arity = {2, 2}, .run = trace_change};

}  // namespace polyscript
