#include "builtins/emu/library.h"

#include "builtins/emu/semantics.h"
#include "builtins/emu/tables.h"
#include "core/engine/language.h"

namespace polyscript::emu {
namespace {

constexpr const BuiltinTable* kTables[] = {&kConsoleTable, &kControlTable, &kFileTable,
                                           &kStringTable,  &kHelperTable,  &kTextModuleTable};

std::unique_ptr<Semantics> make_semantics(Language& language) {
  return std::make_unique<EmuSemantics>(language.engine());
}

}  // namespace

constinit const Library kLibrary = {.tables = kTables, .make_semantics = make_semantics};

}  // namespace polyscript::emu
