#include "cli/corpus_case.h"

#include <nlohmann/json.hpp>

#include "cli/corpus_report.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::cli {
namespace {

using Json = nlohmann::json;

// Higher statuses are the shell's and those of signals.
constexpr int kHighestFailure = 125;

int whole_number(const Json& value) {
  if (!value.is_number_integer()) {
    throw std::runtime_error("it must be a whole number");
  }
  return value.get<int>();
}

void apply_setting(const std::string& key, const Json& value, Expectation& expected) {
  if (key == "args") {
    value.get_to(expected.arguments);
  } else if (key == "stdin") {
    value.get_to(expected.input);
  } else if (key == "exit") {
    expected.status = whole_number(value);
  } else if (key == "fails") {
    value.get_to(expected.fails);
  } else if (key == "error_line") {
    expected.error_line = whole_number(value);
  } else if (key == "stderr_has") {
    value.get_to(expected.errors_contain);
  } else if (key != "expected_from") {
    throw std::runtime_error("there is no such setting");
  }
}

// Without the library's "[json.exception...]" label.
std::string_view reason(const std::exception& error) {
  const std::string_view text = error.what();
  return text.starts_with('[') ? text.substr(text.find(' ') + 1) : text;
}

void read_settings(const std::string& path, Expectation& expected) {
  const std::string text = read_file(path);
  std::string place(file_name_of(path));
  try {
    const Json settings = Json::parse(text);
    if (!settings.is_object()) {
      throw std::runtime_error("it must hold an object");
    }
    for (auto entry = settings.begin(); entry != settings.end(); ++entry) {
      place = fmt::format("'{}' in {}", entry.key(), file_name_of(path));
      apply_setting(entry.key(), entry.value(), expected);
    }
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format("bad {}: {}", place, reason(error)));
  }
}

// Looks for FILE:LINE:, and is not taken in by the column in FILE:LINE:COLUMN:.
bool names_line(std::string_view errors, int line) {
  const std::string wanted = fmt::format(":{}:", line);
  for (size_t at = errors.find(wanted); at != errors.npos; at = errors.find(wanted, at + 1)) {
    const size_t before = errors.substr(0, at).find_last_not_of("0123456789");
    if (before != errors.npos && errors[before] != ':') {
      return true;
    }
  }
  return false;
}

std::string fault_of(const Expectation& expected, const ProcessResult& result) {
  if (result.timed_out) {
    return "it ran out of time";
  }
  if (result.errors.find("Sanitizer:") != std::string::npos) {
    return "a sanitizer found a fault";
  }
  if (result.signalled) {
    return fmt::format("it was killed by signal {}", result.status - 128);
  }
  if (expected.fails && (result.status < 1 || result.status > kHighestFailure)) {
    return fmt::format("it should fail, but its exit status is {}", result.status);
  }
  if (expected.fails && result.errors.empty()) {
    return "it failed without a message";
  }
  if (!expected.fails && result.status != expected.status) {
    return fmt::format("its exit status is {}, not {}", result.status, expected.status);
  }
  if (result.output != expected.output) {
    return "its output differs";
  }
  if (expected.error_line && !names_line(result.errors, *expected.error_line)) {
    return fmt::format("its error does not name line {}", *expected.error_line);
  }
  if (find_text(result.errors, expected.errors_contain) == std::string::npos) {
    return fmt::format("its standard error lacks '{}'", expected.errors_contain);
  }
  return "";
}

}  // namespace

std::string sibling_of(std::string_view program_path, std::string_view extension) {
  return fmt::format("{}.{}", program_path.substr(0, program_path.rfind('.')), extension);
}

Expectation read_expectation(const std::string& program_path) {
  Expectation expected{.output = read_file(sibling_of(program_path, "out"))};
  if (const std::string path = sibling_of(program_path, "json");
      file_kind(path) != FileKind::kMissing) {
    read_settings(path, expected);
  }
  return expected;
}

Verdict judge(const Expectation& expected, const ProcessResult& result) {
  Verdict verdict{.fault = fault_of(expected, result)};
  if (!verdict.fault.empty()) {
    verdict.details = line_diff(expected.output, result.output) + quote_errors(result.errors);
  }
  return verdict;
}

}  // namespace polyscript::cli
