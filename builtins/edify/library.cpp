#include "builtins/edify/library.h"

#include "builtins/edify/basics.h"
#include "builtins/edify/semantics.h"

namespace polyscript::edify {
namespace {

constexpr const BuiltinTable* kTables[] = {&kBasicBuiltins};

}  // namespace

constinit const Library kLibrary{.tables = kTables,
                                 .make_semantics = [](Language&) -> std::unique_ptr<Semantics> {
                                   return std::make_unique<EdifySemantics>();
                                 }};

}  // namespace polyscript::edify
