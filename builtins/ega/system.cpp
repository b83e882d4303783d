// Input, files and the clock.
#include <array>
#include <ctime>

#include "builtins/ega/tables.h"
#include "core/host/files.h"
#include "core/source/text.h"

namespace polyscript::ega {
namespace {

Value input(Call& call) {
  Host& host = call.host();
  host.output().write(call.count() == 1 ? call.text(0) : "");
  host.output().write("? ");
  const std::optional<std::string> line = host.input().read_line();
  return line.has_value() ? Value::string(trim(*line, " \t\n\v\f\r;")) : Value();
}

Value load_bytes(Call& call) {
  try {
    return Value::string(read_file(std::string(call.text(0))));
  } catch (const SystemError&) {
    return Value::integer(0);
  }
}

Value save_bytes(Call& call) {
  const std::string path(call.text(0));
  try {
    call.host().output().flush();
    replace_file(path, call.text(1));
    return Value::integer(1);
  } catch (const SystemError&) {
    return Value::integer(0);
  }
}

template <std::tm* (*kSplit)(const std::time_t*, std::tm*)>
Value now(Call&) {
  const std::time_t seconds = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  return Value::string(
      {text.data(), std::strftime(text.data(), text.size(), "%F %T", kSplit(&seconds, &parts))});
}

constexpr Builtin kSystemEntries[] = {
    {"input",
     "",
     {0, 1},
     "input([message])",
     "Asks for a line; no value at the end of input.",
     input,
     Tag::kString | Tag::kNil},
    {"load",
     "",
     {1, 1},
     "load(filename)",
     "A file's bytes, or 0 if it cannot be read.",
     load_bytes,
     Tag::kString | Tag::kInt,
     Access::kFiles},
    {"save",
     "",
     {2, 2},
     "save(filename, bytes)",
     "Writes a file; 1, or 0 on failure.",
     save_bytes,
     Tag::kInt,
     Access::kFiles},
    {"localtime",
     "",
     {0, 0},
     "localtime()",
     "The local time as YYYY-MM-DD hh:mm:ss.",
     now<::localtime_r>,
     Tag::kString},
    {"gmtime",
     "",
     {0, 0},
     "gmtime()",
     "UTC as YYYY-MM-DD hh:mm:ss.",
     now<::gmtime_r>,
     Tag::kString},
};

}  // namespace

constinit const BuiltinTable kSystemBuiltins{kSystemEntries};

}  // namespace polyscript::ega
