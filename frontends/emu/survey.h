// What a file declares and uses, found before any of it is lowered. A declaration takes effect
// only when it runs, but the survey tells which variables a name can ever mean, and their types.
#pragma once

#include <deque>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include "core/values/tag.h"
#include "frontends/emu/tokens.h"

namespace polyscript::emu {

constexpr TypeSet kScalars = kNumberTypes | Tag::kUInt32 | Tag::kString;

// The types of all the declarations of one name.
struct Kinds {
  TypeSet scalars;
  TypeSet elements;  // Of those that are arrays.
};
using Declarations = std::unordered_map<std::string_view, Kinds>;

// Of a function, or of a file's top level.
struct Usage {
  const SyntaxNode* definition = nullptr;
  Declarations locals;
  std::unordered_set<std::string_view> labels;
  size_t arguments = 0;  // One more than the highest $n.
  bool counts_arguments = false;
  bool includes = false;
};

struct Survey {
  Declarations globals;
  Usage top_level;
  std::deque<Usage> functions;
  bool reads_ret = false;
  bool includes = false;
  bool uses_text_module = false;  // By its literal name.
  bool uses_other_modules = false;
};

// Throws for a label that stands twice.
Survey survey(const SyntaxNode& file, bool top_level_has_locals);

// Of a `type` node.
Tag declared_tag(const SyntaxNode& type);

}  // namespace polyscript::emu
