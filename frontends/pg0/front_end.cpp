// Puts a PG0.5 program together. Every file's top level goes into the one main function, imports
// first, so that all their globals are registers there.
#include "frontends/pg0/front_end.h"

#include <algorithm>
#include <map>

#include "core/engine/engine.h"
#include "core/host/files.h"
#include "frontends/pg0/lowering.h"

namespace polyscript::pg0 {
namespace {

// For callers that know nothing of `&`: each such argument is a temporary.
Value by_value(ir::Builder& build, const Definition& definition) {
  const Signature& signature = definition.signature;
  if (signature.passing.find('&') == std::string::npos) {
    return build.program().expose(definition.function);
  }
  ir::Function* wrapper = build.program().add_function("");
  const ir::Builder::Inside inside(build, wrapper);
  std::vector<ir::Node*> arguments;
  for (const char passing : signature.passing) {
    ir::Node* value = build.get(build.parameter(""));
    arguments.push_back(passing == '&' ? build.address(value, {}, {}) : value);
  }
  wrapper->required = signature.required;
  wrapper->body = build.call(definition.function, arguments, span_of((*definition.syntax)[1]));
  return build.program().expose(wrapper);
}

class Pg0FrontEnd final : public FrontEnd {
 public:
  explicit Pg0FrontEnd(Language& language) : language_(language) {}

  void lower(const Source& source, Purpose purpose, ir::Program& program) override {
    Sitting* sitting = purpose == Purpose::kInteractive ? &sitting_ : nullptr;
    std::vector<std::string> imported =
        sitting != nullptr ? sitting->imported : std::vector<std::string>();
    Files files = load_files(language_, source, imported);
    File& main = files.in_load_order.front();
    main.strict |= sitting != nullptr && sitting->strict;

    ir::Builder build(program);
    const Functions functions(language_, files, program, sitting);
    const ProgramContext context{language_, build, functions, sitting,
                                 elements_need_narrowing(files, purpose)};
    std::map<const File*, Scopes::Globals> globals;
    std::vector<ir::Node*> top_levels;
    for (const File* file : files.in_run_order) {
      top_levels.push_back(
          file->module != nullptr
              ? build.call_value(build.constant(file->module->start), {}, file->directive)
              : Lowering(context, *file, globals[file], false)
                    .top_level(file != &main || purpose == Purpose::kModule,
                               file == &main && sitting != nullptr));
    }
    // Only now is it known which globals a function may find.
    for (const Definition& definition : functions.definitions()) {
      const ir::Builder::Inside inside(build, definition.function);
      definition.function->body =
          Lowering(context, *definition.file, globals[definition.file], true)
              .function_body(definition);
    }

    std::vector<ir::Node*> steps = publish(build, functions, purpose);
    if (std::count(files.libraries.begin(), files.libraries.end(), "io") > 0 &&
        purpose != Purpose::kModule) {
      steps.push_back(
          build.call(language_.helper("name the store", "io"),
                     {build.string(source.path().empty() ? "" : real_path(source.path()))}, {}));
    }
    steps.insert(steps.end(), top_levels.begin(), top_levels.end());
    program.main().body = build.sequence(steps);
    if (sitting != nullptr) {
      sitting->imported = std::move(imported);
      sitting->strict = main.strict;
    }
  }

  std::vector<std::string> defined_names() const override {
    std::vector<std::string> names;
    for (const std::string& name : sitting_.variables.names()) {
      const Value* slot = sitting_.variables.slot(name);
      if (slot != nullptr && !slot->is(Tag::kUnset) && !name.ends_with('!')) {
        names.push_back(name.substr(0, name.find('(')));
      }
    }
    return names;
  }

  Value find_function(std::string_view name) const override {
    const Value* slot = sitting_.variables.slot(Sitting::slot_by_value(ascii_lower(name)));
    return slot != nullptr && slot->is(Tag::kFunction) ? *slot : Value();
  }

 private:
  // Arrays from outside the program's own text may hold anything.
  bool elements_need_narrowing(const Files& files, Purpose purpose) const {
    return purpose == Purpose::kInteractive || purpose == Purpose::kModule ||
           !language_.engine().externals().empty() ||
           std::count(files.libraries.begin(), files.libraries.end(), "io") > 0 ||
           std::any_of(files.in_load_order.begin(), files.in_load_order.end(),
                       [](const File& file) {
                         return file.module != nullptr || file.parsed.lists_whole_reals;
                       });
  }

  // Offers the functions to other dialects, or gives the code that keeps them for the sitting.
  std::vector<ir::Node*> publish(ir::Builder& build, const Functions& functions, Purpose purpose) {
    std::vector<ir::Node*> steps;
    ir::Program& program = build.program();
    for (const Definition& definition : functions.definitions()) {
      if (purpose == Purpose::kModule && functions.is_first_of_its_name(definition)) {
        program.exports.push_back({definition.signature.name, by_value(build, definition)});
      } else if (purpose == Purpose::kInteractive && functions.is_first_of_its_name(definition)) {
        const std::string key = ascii_lower(definition.signature.name);
        const auto keep = [&](const std::string& slot, Value function) {
          steps.push_back(build.set(sitting_.variables.variable(program, slot),
                                    build.constant(std::move(function))));
        };
        keep(Sitting::slot_by_value(key), by_value(build, definition));
        keep(Sitting::slot_as_declared(key, definition.signature),
             program.expose(definition.function));
        sitting_.functions.insert_or_assign(key, definition.signature);
      }
    }
    return steps;
  }

  Language& language_;
  Sitting sitting_;
};

}  // namespace

constinit const Syntax kSyntax{
    .make_front_end = [](Language& language) -> std::unique_ptr<FrontEnd> {
      return std::make_unique<Pg0FrontEnd>(language);
    },
    .ignores_case = true,
    .line_comment = "//"};

}  // namespace polyscript::pg0
