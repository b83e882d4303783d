#include "builtins/ega/library.h"

#include "builtins/ega/resource_session.h"
#include "builtins/ega/semantics.h"
#include "builtins/ega/tables.h"
#include "core/engine/engine.h"

namespace polyscript::ega {
namespace {

class SemanticsWithResources final : public EgaSemantics {
 public:
  explicit SemanticsWithResources(Language& language)
      : EgaSemantics(language), session_(language.engine().state<ResourceSession>()) {}

  void start_run() override { session_.start_run(); }
  void finish_run(ScriptError* error) override {
    if (error == nullptr) {
      session_.finish_run();
    }
  }

 private:
  ResourceSession& session_;
};

std::unique_ptr<Semantics> make_semantics(Language& language) {
  return std::make_unique<SemanticsWithResources>(language);
}

constexpr const BuiltinTable* kTables[] = {&kForms, &kSequenceBuiltins, &kConversionBuiltins,
                                           &kSystemBuiltins, &kResourceBuiltins};

}  // namespace

constinit const Library kLibrary{
    .tables = kTables, .make_semantics = make_semantics, .options = kResourceOptions};

}  // namespace polyscript::ega
