// Ending a script, and extending it.
#include "builtins/emu/conversions.h"
#include "builtins/emu/tables.h"
#include "core/engine/engine.h"
#include "core/host/files.h"
#include "core/modules/load.h"
#include "core/modules/native_module.h"
#include "core/values/map.h"

namespace polyscript::emu {
namespace {

Value error(Call& call) { throw ScriptError(std::string(Printed(call[0]).view())); }

Value stop(Call&) { throw ExitRequest{}; }

// The exact name comes before libemuNAME.so, and the script's surroundings before the system's.
std::string find_module(Call& call, const std::string& name) {
  Engine& engine = call.engine();
  const Source* script = engine.sources().find(call.span());
  const std::string beside = script != nullptr ? folder_of(script->path()) : "";
  const std::string library =
      join_path(folder_of(name), fmt::format("libemu{}.so", file_name_of(name)));
  const bool is_script = dialect_of_file(engine.options().dialects, name) != nullptr;
  const bool is_exact = is_script || name.find(".so") != std::string::npos;

  // A plain word may also be the name of an unrelated file, such as the script itself.
  const bool may_be_file = name.find_first_of("./") != std::string::npos;
  for (const std::string& path : {may_be_file ? join_path(beside, name) : "",
                                  may_be_file ? name : "", join_path(beside, library)}) {
    if (file_kind(path) == FileKind::kFile) {
      return path;
    }
  }
  if (!is_script && folder_of(name).empty()) {
    if (const auto found = find_system_library(engine, is_exact ? name : library)) {
      return *found;
    }
  }
  throw ScriptError(fmt::format("cannot find the module '{}'", name))
      .with_note(is_exact ? ""
                          : fmt::format("'{}' is neither beside the script nor in LD_LIBRARY_PATH "
                                        "or the system's library folders",
                                        library));
}

// Gives the functions by name, which the front end makes callable.
Value use_module(Call& call) {
  const std::string name(Printed(call[0]).view());
  Value functions = Map::make();
  if (name == kTextModuleTable.package) {
    for (const Builtin& builtin : kTextModuleTable.entries) {
      Value function = Closure::make(builtin);
      functions.as_map().slot(Value::string(builtin.name)) = std::move(function);
    }
    return functions;
  }
  call.host().require(Access::kFiles, fmt::format("the module '{}'", name));
  if (name.empty() || name.find('\0') != std::string::npos) {
    fail("'UseModule' needs the name of a module");
  }
  for (const auto& [key, function] :
       load_module(call.engine(), find_module(call, name)).functions) {
    functions.as_map().slot(Value::string(key)) = function;
  }
  return functions;
}

constexpr Builtin kControlBuiltins[] = {
    {.name = "argsrequired",
     .arity = {1, 1},
     .usage = "argsrequired count",
     .help = "Warns and returns 0 from the function unless it got that many arguments.",
     .returns = kNoResult},
    {.name = "error",
     .arity = {1, 1},
     .usage = "error message",
     .help = "Ends the script with an error.",
     .run = error,
     .returns = kNoResult},
    {.name = "include",
     .arity = {1, 1},
     .usage = "include file_name",
     .help = "Runs another template here, with the same variables.",
     .returns = kNoResult,
     .needs = Access::kFiles},
    {.name = "stop",
     .arity = {0, 0},
     .usage = "stop",
     .help = "Ends the script successfully.",
     .run = stop,
     .returns = kNoResult},
    {.name = "UseModule",
     .arity = {1, 1},
     .usage = "UseModule name",
     .help = "Adds the functions of \"text\", a native module or another script.",
     .run = use_module,
     .returns = Tag::kMap},
};

}  // namespace

constinit const BuiltinTable kControlTable = {kControlBuiltins};

}  // namespace polyscript::emu
