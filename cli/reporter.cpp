#include "cli/reporter.h"

#include <nlohmann/json.hpp>

namespace polyscript::cli {
namespace {

using Json = nlohmann::json;

Json located(const Location& location) {
  if (location.file.empty()) {
    return {{"file", nullptr}, {"line", nullptr}, {"column", nullptr}};
  }
  return {{"file", location.file}, {"line", location.line}, {"column", location.column}};
}

}  // namespace

std::string json_line(const Diagnostic& diagnostic) {
  Json object = located(diagnostic.location);
  object["severity"] = diagnostic.severity == Severity::kError ? "error" : "warning";
  object["message"] = diagnostic.message;
  object["notes"] = diagnostic.notes;
  Json& calls = object["calls"] = Json::array();
  for (const Diagnostic::Call& call : diagnostic.calls) {
    Json& entry = calls.emplace_back(located(call.from));
    entry["function"] = call.function;
    entry["repeats"] = call.repeats;
  }
  return object.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

void report(Host& host, const Diagnostic& diagnostic, bool as_json) {
  if (as_json) {
    host.write_error(json_line(diagnostic));
  } else {
    host.report(diagnostic);
  }
}

void report(const ScriptError& error, bool as_json) {
  Host host({});
  report(host, diagnose(SourceMap(), error), as_json);
}

}  // namespace polyscript::cli
