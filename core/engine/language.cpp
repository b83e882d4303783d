#include "core/engine/language.h"

#include <algorithm>
#include <stdexcept>

#include "core/engine/engine.h"
#include "core/source/text.h"
#include "core/vm/semantics.h"

namespace polyscript {

Language::Language(Engine& engine, const Dialect& dialect) : engine_(engine), dialect_(dialect) {}

Language::~Language() = default;

Semantics& Language::semantics() {
  if (semantics_ == nullptr) {
    const auto make = dialect_.library->make_semantics;
    semantics_ = make != nullptr ? make(*this) : std::make_unique<Semantics>();
  }
  return *semantics_;
}

FrontEnd& Language::front_end() {
  if (front_end_ == nullptr) {
    front_end_ = dialect_.syntax->make_front_end(*this);
  }
  return *front_end_;
}

const Builtin* Language::look_up(std::string_view name, std::string_view package) {
  const bool folds = dialect_.syntax->ignores_case;
  auto known = packages_.find(package);
  if (known == packages_.end()) {
    for (const BuiltinTable* table : dialect_.library->tables) {
      if (table->package != package) {
        continue;
      }
      known = packages_.try_emplace(table->package).first;
      for (const Builtin& builtin : table->entries) {
        const auto add = [&](std::string_view word) {
          known->second.emplace(folds ? folded_names_.emplace_back(ascii_lower(word)) : word,
                                &builtin);
        };
        add(builtin.name);
        for_each_word(builtin.aliases, add);
      }
    }
  }
  if (known == packages_.end()) {
    return nullptr;
  }
  const auto found = folds ? known->second.find(ascii_lower(name)) : known->second.find(name);
  return found == known->second.end() ? nullptr : found->second;
}

const Builtin* Language::find(std::string_view name, std::string_view package) {
  const Builtin* builtin = look_up(name, package);
  return builtin != nullptr && !builtin->hidden ? builtin : nullptr;
}

const Builtin& Language::helper(std::string_view name, std::string_view package) {
  const Builtin* builtin = look_up(name, package);
  if (builtin == nullptr) {
    throw std::logic_error(fmt::format("the {} library lacks '{}'", dialect_.name, name));
  }
  return *builtin;
}

bool Language::has_package(std::string_view package) const {
  const auto tables = dialect_.library->tables;
  return std::any_of(tables.begin(), tables.end(),
                     [&](const BuiltinTable* table) { return table->package == package; });
}

void Language::suggest(Suggestion& suggestion, std::string_view package) const {
  for (const BuiltinTable* table : dialect_.library->tables) {
    for (const Builtin& builtin : table->entries) {
      if (table->package == package && !builtin.hidden) {
        suggestion.consider(builtin.name);
        for_each_word(builtin.aliases, [&](std::string_view alias) { suggestion.consider(alias); });
      }
    }
  }
  if (package.empty()) {
    for (const auto& [name, function] : engine_.externals()) {
      suggestion.consider(name);
    }
  }
}

}  // namespace polyscript
