#include "builtins/pg0/library.h"

#include "builtins/pg0/semantics.h"
#include "builtins/pg0/tables.h"

namespace polyscript::pg0 {
namespace {

constexpr const BuiltinTable* kTables[] = {&kStandardBuiltins, &kArrayBuiltins, &kMathLibrary,
                                           &kStringLibrary, &kIoLibrary};

}  // namespace

constinit const Library kLibrary{
    .tables = kTables, .make_semantics = [](Language& language) -> std::unique_ptr<Semantics> {
      return std::make_unique<Pg0Semantics>(language);
    }};

}  // namespace polyscript::pg0
