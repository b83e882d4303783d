#include <stdexcept>

#include "core/api/copies.h"
#include "core/api/polyscript.h"
#include "core/engine/engine.h"
#include "core/modules/foreign_function.h"
#include "core/modules/load.h"
#include "core/modules/parameters.h"
#include "core/vm/semantics.h"

namespace polyscript::embed {
namespace {

using ScriptValue = polyscript::Value;

std::vector<const Dialect*> followed_by(std::vector<const Dialect*> own,
                                        std::span<const Dialect* const> standard) {
  own.insert(own.end(), standard.begin(), standard.end());
  return own;
}

const Dialect& choose(std::span<const Dialect* const> dialects, std::string_view name) {
  const Dialect* dialect = dialect_named(dialects, name);
  if (dialect == nullptr) {
    throw std::invalid_argument(fmt::format("polyscript has no dialect '{}'", name));
  }
  return *dialect;
}

EngineOptions engine_options(std::span<const Dialect* const> dialects, Options options) {
  EngineOptions engine{.dialects = dialects,
                       .host = {.output = std::move(options.output),
                                .errors = std::move(options.errors),
                                .input = std::move(options.input),
                                .safe = options.safe,
                                .arguments = std::move(options.arguments)},
                       .time_limit_seconds = options.time_limit_seconds,
                       .memory_limit_bytes = options.memory_limit_bytes,
                       .settings = {options.settings.begin(), options.settings.end()}};
  // Tells a front end that its interactive entries are not typed at a prompt.
  engine.settings.emplace("embedded", "");
  if (options.on_warning) {
    engine.host.on_warning = [take = std::move(options.on_warning)](const Diagnostic& warning) {
      take(copy_out(warning));
    };
  }
  return engine;
}

Parameters parse_parameters(const std::string& name, std::string letters) {
  std::optional<Parameters> parameters = Parameters::parse(std::move(letters));
  if (!parameters) {
    throw std::invalid_argument(fmt::format("the parameters of '{}' are miswritten", name));
  }
  return std::move(*parameters);
}

Result result_of(const Outcome& outcome, Value value = {}) {
  return {.value = std::move(value),
          .error = outcome.error ? std::optional(copy_out(*outcome.error)) : std::nullopt,
          .status = outcome.status,
          .exited = outcome.exited};
}

}  // namespace

class Interpreter::State {
 public:
  State(std::span<const Dialect* const> standard, std::string_view dialect, Options options)
      : dialects_(followed_by(options.dialects, standard)),
        dialect_(choose(dialects_, dialect)),
        engine_(engine_options(dialects_, std::move(options))) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() { finish(); }

  Engine& engine() { return engine_; }
  const Dialect& dialect() const { return dialect_; }
  Language& language() { return engine_.language(dialect_); }
  const Crossing& crossing() { return crossing_of(language().semantics()); }

  // `work` gives a value of the dialect.
  Result attempt(const std::function<ScriptValue()>& work) {
    Value value;
    const Outcome outcome = engine_.guard(dialect_, [&] {
      if (const ScriptValue given = work(); !given.is_nil()) {
        value = copy_out(cross(given, crossing(), common_crossing()));
      }
    });
    return result_of(outcome, std::move(value));
  }

  // Runs and calls are one sitting, as in a REPL.
  void begin_sitting() {
    if (!sitting_) {
      language().semantics().start_run();
      sitting_ = true;
    }
  }

  Result finish() {
    return !std::exchange(sitting_, false) ? Result() : attempt([&] {
      language().semantics().finish_run(nullptr);
      return ScriptValue();
    });
  }

  void add(ForeignFunction function) {
    const Heap::Scope scope(engine_.heap());
    std::string name = function.name;
    engine_.add_external(std::move(name), make_foreign_function(engine_, std::move(function)));
  }

  ScriptValue find_function(std::string_view name) {
    if (ScriptValue own = language().front_end().find_function(name); !own.is_nil()) {
      return own;
    }
    if (const ScriptValue* external = engine_.find_external(name, dialect_.syntax->ignores_case)) {
      return *external;
    }
    Suggestion suggestion(name);
    for (const std::string& known : language().front_end().defined_names()) {
      suggestion.consider(known);
    }
    throw ScriptError(fmt::format("unknown function '{}'", name)).with_note(suggestion.note());
  }

 private:
  std::vector<const Dialect*> dialects_;
  const Dialect& dialect_;
  Engine engine_;
  bool sitting_ = false;
};

Interpreter::Interpreter(std::span<const Dialect* const> standard, std::string_view dialect,
                         Options options)
    : state_(std::make_unique<State>(standard, dialect, std::move(options))) {}
Interpreter::Interpreter(Interpreter&& other) noexcept = default;
Interpreter& Interpreter::operator=(Interpreter&& other) noexcept = default;
Interpreter::~Interpreter() = default;

void Interpreter::define(std::string name, std::string parameters, Function function) {
  const Parameters wanted = parse_parameters(name, std::move(parameters));
  auto run = [wanted, function = std::move(function)](Call& call) {
    std::vector<Value> arguments;
    for (const ScriptValue& argument : wanted.arguments_of(call)) {
      arguments.push_back(copy_out(argument));
    }
    call.host().output().flush();  // The function may write to the same place.
    return result_from(call, copy_in(function(arguments)), common_crossing());
  };
  state_->add({.name = std::move(name), .arity = wanted.arity(), .run = std::move(run)});
}

void Interpreter::define_lazy(std::string name, std::string parameters, LazyFunction function) {
  const Parameters wanted = parse_parameters(name, std::move(parameters));
  auto run = [wanted, function = std::move(function)](Call& call) {
    std::vector<Argument> arguments;
    for (size_t i = 0; i < call.count(); ++i) {
      arguments.emplace_back([&, i] {
        // Where a function is called as a value, its arguments have been evaluated already.
        const ScriptValue given = call[i].is(Tag::kFunction) ? call.vm().call(call[i]) : call[i];
        const ScriptValue common = cross(given, crossing_of(call.semantics()), common_crossing());
        call.host().output().flush();
        return copy_out(wanted.convert(call, i, common));
      });
    }
    call.host().output().flush();
    return result_from(call, copy_in(function(arguments)), common_crossing());
  };
  state_->add(
      {.name = std::move(name), .arity = wanted.arity(), .lazy = true, .run = std::move(run)});
}

Result Interpreter::load(const std::string& path) {
  return state_->attempt([&] {
    load_externals(state_->engine(), path);
    return ScriptValue();
  });
}

Result Interpreter::run(std::string source, std::string name) {
  return state_->attempt([&] {
    Engine& engine = state_->engine();
    Language& language = state_->language();
    const Source& text = engine.add_source(language.dialect(), std::move(name), std::move(source));
    const ScriptValue main = engine.compile(language, text, Purpose::kInteractive).main;
    state_->begin_sitting();
    return engine.vm().call(main);
  });
}

Result Interpreter::call(std::string_view function, const std::vector<Value>& arguments) {
  return state_->attempt([&] {
    const ScriptValue callee = state_->find_function(function);
    std::vector<ScriptValue> copies;
    copies.reserve(arguments.size());
    for (const Value& argument : arguments) {
      copies.push_back(cross(copy_in(argument), common_crossing(), state_->crossing()));
    }
    state_->begin_sitting();
    return state_->engine().vm().call(callee, copies);
  });
}

Result Interpreter::run_program(const std::string& path) {
  if (Result ended = finish(); ended.error) {
    return ended;
  }
  Engine& engine = state_->engine();
  const Dialect& dialect = state_->dialect();
  const Library& library = *dialect.library;
  const Outcome outcome = engine.guard(dialect, [&] {
    Language& language = state_->language();
    std::optional<Source> packed =
        library.unpack_program != nullptr ? library.unpack_program(language, path) : std::nullopt;
    engine.run(language, packed ? engine.sources().add(std::move(*packed))
                                : engine.read_source(dialect, path));
  });
  const Outcome closing = engine.guard(dialect, [&] {
    if (library.conclude != nullptr) {
      library.conclude(state_->language(), path, outcome);
    }
  });
  return result_of(outcome.status == 0 && closing.error ? closing : outcome);
}

Result Interpreter::finish() { return state_->finish(); }

void Interpreter::interrupt() { state_->engine().host().watchdog().raise(Watchdog::kInterrupt); }

}  // namespace polyscript::embed
