// The resources that an engine's EGA scripts work on, in place of the file open in RisohEditor.
#pragma once

#include <cstddef>

#include "builtins/ega/resources/editor.h"
#include "core/engine/dialect.h"

namespace polyscript::ega {

// The RES_ functions.
extern const BuiltinTable kResourceBuiltins;

inline constexpr DialectOption kResourceOptions[] = {
    {"res-load", "FILE", "Load the resources of FILE before the script runs"},
    {"res-save", "FILE", "Save the resources to FILE if the script ends without an error"},
};

// Get it with Engine::state.
class ResourceSession {
 public:
  explicit ResourceSession(Engine& engine) : engine_(engine) {}

  resources::Editor& editor() { return editor_; }

  // --res-load and --res-save. The user chose these files, so safe mode allows them.
  void start_run();
  void finish_run();

  // Counts the entries against the memory limit. Call it after a change.
  void account();

 private:
  Engine& engine_;
  resources::Editor editor_;
  size_t charged_bytes_ = 0;
};

}  // namespace polyscript::ega
