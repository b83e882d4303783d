#include "builtins/edify/semantics.h"

#include "builtins/edify/basics.h"
#include "builtins/edify/dry_run.h"

namespace polyscript::edify {

Value EdifySemantics::binary(Operation operation, const Value& left, const Value& right) {
  return left.is_string() && right.is_string() ? String::join(left, right.text())
                                               : Semantics::binary(operation, left, right);
}

bool EdifySemantics::truth(const Value& value) {
  return value.is_string() ? !value.text().empty() : Semantics::truth(value);
}

std::string EdifySemantics::describe(Tag tag) const {
  return tag == Tag::kNative ? "a blob (a file's contents)" : Semantics::describe(tag);
}

std::string EdifySemantics::display(const Value& value) {
  if (!value.is_string()) {
    return describe(value.tag());
  }
  std::string text = "\"";
  for (const char byte : value.text()) {
    if (const size_t escape = std::string_view("\n\t\"\\").find(byte);
        escape != std::string_view::npos) {
      text += {'\\', "nt\"\\"[escape]};
    } else {
      text += (byte >= 0 && byte < ' ') || byte == 0x7F ? fmt::format("\\x{:02x}", byte)
                                                        : std::string(1, byte);
    }
  }
  return text + "\"";
}

void EdifySemantics::start_run() { engine_.state<DryRun>().start(); }

void EdifySemantics::finish_run(ScriptError* error) {
  DryRun& run = engine_.state<DryRun>();
  run.progress_bar().finish();
  // A script runs in the order of its text, so what ran after a call's name was its arguments.
  if (error != nullptr && error->span.known() && error->code != kAbortCode) {
    run.explain(*error, {error->span.begin + 1, UINT32_MAX});
  }
}

}  // namespace polyscript::edify
