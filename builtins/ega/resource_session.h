// The resources that an engine's EGA scripts work on, in place of the file open in RisohEditor.
#pragma once

#include <cstddef>
#include <set>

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

  // Counts the entries against the memory limit.
  void account();
  // Call it after any change that could put arbitrary bytes in a string block.
  void note_change();
  // Throws if a block of the language is malformed. The answer is kept until note_change(), so
  // that filling a table string by string is not quadratic.
  void require_sound_strings(uint16_t language);

 private:
  Engine& engine_;
  resources::Editor editor_;
  size_t charged_bytes_ = 0;
  std::set<uint16_t> sound_languages_;
};

}  // namespace polyscript::ega
