#include "builtins/ega/library.h"

#include "builtins/ega/semantics.h"
#include "builtins/ega/tables.h"

namespace polyscript::ega {
namespace {

constexpr const BuiltinTable* kTables[] = {&kForms, &kSequenceBuiltins, &kConversionBuiltins,
                                           &kSystemBuiltins};

}  // namespace

constinit const Library kLibrary{
    .tables = kTables, .make_semantics = [](Language& language) -> std::unique_ptr<Semantics> {
      return std::make_unique<EgaSemantics>(language);
    }};

}  // namespace polyscript::ega
