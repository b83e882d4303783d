#include "builtins/ega/resource_session.h"

#include "builtins/ega/resources/string_table.h"
#include "core/engine/engine.h"
#include "core/host/files.h"

namespace polyscript::ega {
namespace {

template <typename Action>
void for_option(Engine& engine, std::string_view name, Action action) {
  try {
    if (const std::optional<std::string> path = engine.setting(name)) {
      action(*path);
    }
  } catch (const resources::ResourceError& error) {
    fail("--{}: {}", name, error.what());
  } catch (const SystemError& error) {
    fail("--{}: {}", name, error.what());
  }
}

}  // namespace

void ResourceSession::start_run() {
  for_option(engine_, "res-load", [&](const std::string& path) {
    editor_.load(path);
    note_change();
  });
}

void ResourceSession::finish_run() {
  for_option(engine_, "res-save", [&](const std::string& path) {
    editor_.save(path, "", [&](const std::string& text) { engine_.warn(ScriptError(text)); });
  });
}

void ResourceSession::note_change() {
  sound_languages_.clear();
  account();
}

void ResourceSession::require_sound_strings(uint16_t language) {
  if (!sound_languages_.contains(language)) {
    check_strings(editor_.entries(), language);
    sound_languages_.insert(language);
  }
}

void ResourceSession::account() {
  // Counting visits every entry, which only a limit makes worthwhile.
  if (engine_.options().memory_limit_bytes == 0) {
    return;
  }
  size_t bytes = 0;
  for (const resources::Entry& entry : editor_.entries()) {
    const auto& [key, data] = entry;
    bytes += sizeof(entry) + 2 * (key.type.text.size() + key.name.text.size()) + data.size();
  }
  engine_.heap().refund(std::exchange(charged_bytes_, 0));
  engine_.heap().charge(bytes);
  charged_bytes_ = bytes;
}

}  // namespace polyscript::ega
