#include "core/engine/engine.h"

#include <algorithm>

#include "core/compiler/compiler.h"
#include "core/engine/trace.h"
#include "core/host/files.h"
#include "core/host/watching.h"
#include "core/ir/program.h"
#include "core/source/decode.h"
#include "core/source/text.h"
#include "core/vm/bytecode.h"
#include "core/vm/semantics.h"

namespace polyscript {
namespace {

bool lists(std::string_view words, std::string_view wanted) {
  bool found = false;
  for_each_word(words, [&](std::string_view word) { found |= equal_ignoring_case(word, wanted); });
  return found;
}

template <typename Test>
const Dialect* first_dialect(std::span<const Dialect* const> dialects, Test test) {
  const auto found = std::find_if(dialects.begin(), dialects.end(), test);
  return found == dialects.end() ? nullptr : *found;
}

}  // namespace

Engine::Engine(EngineOptions options)
    : options_(std::move(options)), host_(options_.host), vm_(*this, host_, heap_) {
  if (options_.memory_limit_bytes > 0) {
    heap_.set_limit(options_.memory_limit_bytes);
  }
}

// Values go first, while the types and states that they point to are still there.
Engine::~Engine() {
  const Heap::Scope scope(heap_);
  vm_.shut_down();
  externals_.clear();
  if (heap_.container_count() > 0) {
    heap_.collect_cycles();
  }
  languages_.clear();
  states_.clear();
}

Language& Engine::language(const Dialect& dialect) {
  for (const auto& language : languages_) {
    if (&language->dialect() == &dialect) {
      return *language;
    }
  }
  return *languages_.emplace_back(std::make_unique<Language>(*this, dialect));
}

std::optional<std::string> Engine::setting(std::string_view name) const {
  std::vector<std::string> values = settings(name);
  return values.empty() ? std::nullopt : std::optional(std::move(values.back()));
}

std::vector<std::string> Engine::settings(std::string_view name) const {
  std::vector<std::string> values;
  for (auto [entry, end] = options_.settings.equal_range(name); entry != end; ++entry) {
    values.push_back(entry->second);
  }
  return values;
}

const Source& Engine::read_source(const Dialect& dialect, const std::string& path) {
  return add_source(dialect, path, read_source_bytes(path), path);
}

const Source& Engine::add_source(const Dialect& dialect, std::string name, std::string bytes,
                                 std::string path) {
  const Decoding decoding{options_.encoding, dialect.syntax->keeps_line_ends};
  return sources_.add(decode_source(std::move(name), std::move(bytes), std::move(path), decoding));
}

Compiled Engine::compile(Language& language, const std::function<void(ir::Program&)>& lower) {
  Unit& unit = vm_.add_unit();
  ir::Program program(unit, language.semantics());
  if (options_.trace) {
    program.trace_line = &kTraceLine;
    program.trace_change = &kTraceChange;
  }
  lower(program);
  compile_program(program, options_.optimise);
  vm_.link(unit);
  Compiled compiled{Closure::make(unit.functions.front()), &unit, {}, std::move(program.advice)};
  for (ir::Export& exported : program.exports) {
    compiled.exports.emplace_back(std::move(exported.name), std::move(exported.function));
  }
  return compiled;
}

Compiled Engine::compile(Language& language, const Source& source, Purpose purpose) {
  return compile(language, [&](ir::Program& program) {
    program.open = purpose == Purpose::kInteractive;
    language.front_end().lower(source, purpose, program);
  });
}

std::string Engine::dump_ir(Language& language, const Source& source) {
  ir::Program program(vm_.add_unit(), language.semantics());
  language.front_end().lower(source, Purpose::kProgram, program);
  return ir::print(program);
}

std::string Engine::dump_bytecode(Language& language, const Source& source) {
  return disassemble(*compile(language, source, Purpose::kProgram).unit);
}

Outcome Engine::guard(const Dialect& dialect, const std::function<void()>& work) {
  const Heap::Scope scope(heap_);
  const Watching watching(host_.watchdog());
  const bool outermost = guards_++ == 0;
  Outcome outcome;
  const auto attempt = [&](const auto& action) {
    try {
      action();
    } catch (const ExitRequest& request) {
      outcome.status = request.status;
      outcome.exited = true;
    } catch (...) {
      const ScriptError error = current_error();
      if (!outcome.error.has_value()) {
        const Syntax& syntax = *dialect.syntax;
        outcome.status = error.exit_status != 0             ? error.exit_status
                         : error.kind == ErrorKind::kSyntax ? syntax.syntax_error_status
                                                            : syntax.runtime_error_status;
        outcome.error = diagnose(sources_, error);
        outcome.input_ended = error.input_ended;
      }
      if (outermost && error.kind == ErrorKind::kFatal) {
        vm_.stop_fibers();
      }
    }
  };
  attempt([&] {
    if (outermost) {
      host_.watchdog().set_time_limit(options_.time_limit_seconds);
      vm_.set_semantics(language(dialect).semantics());
    }
    work();
  });
  attempt([&] { host_.output().flush(); });
  if (--guards_ == 0) {
    host_.watchdog().set_time_limit(0);
    host_.watchdog().clear(Watchdog::kInterrupt);
  }
  return outcome;
}

void Engine::during_run(Language& language, const std::function<void()>& work) {
  Semantics& semantics = language.semantics();
  semantics.start_run();
  try {
    work();
  } catch (const ExitRequest&) {
    semantics.finish_run(nullptr);
    throw;
  } catch (...) {
    ScriptError error = current_error();
    semantics.finish_run(&error);
    throw ScriptError(std::move(error));
  }
  semantics.finish_run(nullptr);
}

void Engine::run(Language& language, const Source& source, const std::function<void()>& prepare) {
  const Value main = compile(language, source, Purpose::kProgram).main;
  if (prepare) {
    prepare();
  }
  during_run(language, [&] { vm_.call(main); });
}

void Engine::warn(ScriptError warning) {
  switch (host_.options().warnings) {
    case Warnings::kShow:
      return host_.report(diagnose(sources_, warning, Severity::kWarning));
    case Warnings::kFail:
      throw std::move(warning).with_note("--strict makes this warning an error");
    case Warnings::kHide:
      return;
  }
}

void Engine::add_external(std::string name, Value function) {
  externals_.insert_or_assign(std::move(name), std::move(function));
}

const Value* Engine::find_external(std::string_view name, bool ignore_case) const {
  auto found = externals_.find(name);
  if (found == externals_.end() && ignore_case) {
    found = std::find_if(externals_.begin(), externals_.end(),
                         [&](const auto& entry) { return equal_ignoring_case(entry.first, name); });
  }
  return found == externals_.end() ? nullptr : &found->second;
}

const Dialect* dialect_named(std::span<const Dialect* const> dialects, std::string_view name) {
  return first_dialect(dialects, [&](const Dialect* dialect) {
    return equal_ignoring_case(dialect->name, name) || lists(dialect->other_names, name);
  });
}

const Dialect* dialect_of_file(std::span<const Dialect* const> dialects, std::string_view path) {
  const std::string extension = extension_of(path);
  return first_dialect(dialects, [&](const Dialect* dialect) {
    return lists(dialect->extensions, extension) || lists(dialect->file_names, file_name_of(path));
  });
}

std::string_view version() { return POLYSCRIPT_VERSION; }

}  // namespace polyscript
