// A dialect at work in one engine.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

#include "core/engine/dialect.h"
#include "core/source/suggestion.h"
#include "core/source/text.h"

namespace polyscript {

class Language {
 public:
  Language(Engine& engine, const Dialect& dialect);
  ~Language();

  Engine& engine() const { return engine_; }
  const Dialect& dialect() const { return dialect_; }
  Semantics& semantics();
  FrontEnd& front_end();

  // A built-in that scripts can name, by name or alias under the dialect's rule for case.
  const Builtin* find(std::string_view name, std::string_view package = "");
  bool has_package(std::string_view package) const;
  // A built-in, hidden or not, that the front end knows to exist.
  const Builtin& helper(std::string_view name, std::string_view package = "");
  // Offers the names that `find` knows, and for the empty package the engine's externals.
  void suggest(Suggestion& suggestion, std::string_view package = "") const;

 private:
  using Index = std::unordered_map<std::string_view, const Builtin*>;

  const Builtin* look_up(std::string_view name, std::string_view package);

  Engine& engine_;
  const Dialect& dialect_;
  std::unique_ptr<Semantics> semantics_;
  std::unique_ptr<FrontEnd> front_end_;
  std::unordered_map<std::string_view, Index> packages_;  // Each made when first searched.
  std::deque<std::string> folded_names_;
};

}  // namespace polyscript
