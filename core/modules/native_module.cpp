#include "core/modules/native_module.h"

#include <dlfcn.h>
#include <link.h>

#include "core/engine/engine.h"
#include "core/host/files.h"
#include "core/modules/native_call.h"

namespace polyscript {
namespace {

// Libraries stay loaded until the process ends: one may have left handlers or threads behind.
constexpr int kOpenFlags = RTLD_NOW | RTLD_LOCAL;

const polyscript_module& entry_of(const std::string& path) {
  if (file_kind(path) != FileKind::kFile) {
    fail("cannot load '{}': there is no such file", path);
  }
  // An absolute path keeps the system from searching for another library of the same name.
  void* library = ::dlopen(real_path(path).c_str(), kOpenFlags);
  if (library == nullptr) {
    throw ScriptError(fmt::format("cannot load '{}': it is neither a script in a known dialect "
                                  "nor a library that can be opened",
                                  path))
        .with_note(::dlerror());
  }
  const auto* entry = static_cast<polyscript_module*>(::dlsym(library, "polyscript_module_entry"));
  if (entry == nullptr) {
    fail("'{}' is not a polyscript module: it does not define polyscript_module_entry", path);
  }
  if (entry->version != POLYSCRIPT_MODULE_VERSION) {
    throw ScriptError(fmt::format("'{}' was built for version {} of the module interface, but "
                                  "this polyscript has version {}",
                                  path, entry->version, POLYSCRIPT_MODULE_VERSION))
        .with_note("compile it again with this polyscript's polyscript_module.h");
  }
  if (entry->functions == nullptr && entry->function_count > 0) {
    fail("the module '{}' is faulty: its table of functions is missing", path);
  }
  return *entry;
}

std::shared_ptr<void> open_state(const polyscript_module& module) {
  return {module.open != nullptr ? module.open() : nullptr, [close = module.close](void* state) {
            if (close != nullptr) {
              close(state);
            }
          }};
}

}  // namespace

std::optional<std::string> find_system_library(Engine& engine, const std::string& file_name) {
  engine.host().require(Access::kNativeModules, fmt::format("loading '{}'", file_name));
  link_map* loaded = nullptr;
  void* library = ::dlopen(file_name.c_str(), kOpenFlags);
  if (library != nullptr && ::dlinfo(library, RTLD_DI_LINKMAP, &loaded) == 0) {
    return loaded->l_name;
  }
  // A complaint about a library that was found starts with its path, or with what it needs.
  const std::string reason = ::dlerror();
  if (!reason.starts_with(file_name + ":")) {
    fail("cannot load '{}': {}", file_name, reason);
  }
  return std::nullopt;
}

std::vector<std::pair<std::string, Value>> open_native_module(Engine& engine,
                                                              const std::string& path) {
  engine.host().require(Access::kNativeModules, fmt::format("loading '{}'", path));
  const polyscript_module& module = entry_of(path);
  const std::shared_ptr<void> state = open_state(module);
  std::vector<std::pair<std::string, Value>> functions;
  for (const polyscript_function& function : std::span(module.functions, module.function_count)) {
    const std::optional<ForeignFunction> foreign = describe_native(function, state);
    if (!foreign) {
      fail("the module '{}' is faulty: function {} needs a name, valid parameters and code", path,
           functions.size() + 1);
    }
    functions.emplace_back(function.name, make_foreign_function(engine, *foreign));
  }
  return functions;
}

}  // namespace polyscript
