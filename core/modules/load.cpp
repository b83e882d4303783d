#include "core/modules/load.h"

#include <map>

#include "core/engine/engine.h"
#include "core/host/files.h"
#include "core/modules/foreign_function.h"
#include "core/modules/native_module.h"

namespace polyscript {
namespace {

struct Opened {
  Module module;
  bool compiled = false;
  Value top_level;  // Nil once it has started.
};

struct Modules {
  explicit Modules(Engine&) {}
  std::map<std::string, Opened> by_real_path;
};

Value offer(Language& language, const std::string& name, const Value& function) {
  const Crossing& callee = crossing_of(language.semantics());
  const auto run = [function, &callee](Call& call) {
    return result_from(call, call.vm().call(function, arguments_for(call, callee)), callee);
  };
  return make_foreign_function(language.engine(), {.name = name, .run = run});
}

void compile_script(Language& language, const std::string& path, Opened& opened) {
  Engine& engine = language.engine();
  const Source& source = engine.read_source(language.dialect(), path);
  Compiled compiled = engine.compile(language, source, Purpose::kModule);
  for (const auto& [name, function] : compiled.exports) {
    opened.module.functions.emplace_back(name, offer(language, name, function));
  }
  opened.top_level = std::move(compiled.main);
}

Value starter(Engine& engine, Opened& opened) {
  const auto run = [&opened](Call& call) {
    if (const Value top_level = std::exchange(opened.top_level, {}); !top_level.is_nil()) {
      call.vm().call(top_level);
    }
    return Value::nil();
  };
  return make_foreign_function(engine, {.name = opened.module.name, .run = run});
}

}  // namespace

const Module& open_module(Engine& engine, const std::string& path) {
  auto& modules = engine.state<Modules>().by_real_path;
  const auto [entry, is_new] = modules.try_emplace(real_path(path));
  Opened& opened = entry->second;
  if (!is_new) {
    if (!opened.compiled) {
      fail("'{}' imports itself, by way of another file", path);
    }
    return opened.module;
  }
  try {
    const std::string_view file = file_name_of(path);
    opened.module.name = file.substr(0, file.rfind('.'));
    if (const Dialect* dialect = dialect_of_file(engine.options().dialects, path)) {
      compile_script(engine.language(*dialect), path, opened);
    } else {
      opened.module.functions = open_native_module(engine, path);
    }
    opened.module.start = starter(engine, opened);
  } catch (...) {
    modules.erase(entry);
    throw;
  }
  opened.compiled = true;
  return opened.module;
}

const Module& load_module(Engine& engine, const std::string& path) {
  const Module& module = open_module(engine, path);
  engine.vm().call(module.start);
  return module;
}

void load_externals(Engine& engine, const std::string& path) {
  for (const auto& [name, function] : load_module(engine, path).functions) {
    engine.add_external(name, function);
  }
}

}  // namespace polyscript
