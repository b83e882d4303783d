#include "builtins/edify/library.h"

#include "builtins/edify/basics.h"
#include "builtins/edify/dry_run.h"
#include "builtins/edify/semantics.h"
#include "builtins/edify/updater_call.h"

namespace polyscript::edify {
namespace {

constexpr const BuiltinTable* kTables[] = {&kBasicBuiltins, &kFileFunctions, &kPartitionFunctions,
                                           &kControlFunctions};

std::unique_ptr<Semantics> make_semantics(Language& language) {
  return std::make_unique<EdifySemantics>(language.engine());
}

std::optional<Source> unpack_program(Language& language, const std::string& path) {
  return language.engine().state<DryRun>().unpack(language.dialect(), path);
}

void conclude(Language& language, const std::string& path, const Outcome& outcome) {
  language.engine().state<DryRun>().conclude(path, outcome);
}

}  // namespace

constinit const Library kLibrary{.tables = kTables,
                                 .make_semantics = make_semantics,
                                 .options = kPhoneOptions,
                                 .unpack_program = unpack_program,
                                 .conclude = conclude};

}  // namespace polyscript::edify
