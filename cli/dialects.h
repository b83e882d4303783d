// The one list of dialects.
#pragma once

#include <span>
#include <string_view>

#include "core/engine/dialect.h"

namespace polyscript {

std::span<const Dialect* const> all_dialects();

// Where a language's own manual prescribes how its REPL behaves.
struct ReplStyle {
  const Dialect* dialect = nullptr;
  bool boxed_banner = false;
  bool line_feed_before_prompt = false;
  bool single_line_entries = false;
  std::string_view ignored_at_ends;  // Dropped from both ends of an entry, like white space.
  bool bare_help = false;            // `help` gives names alone, `help NAME` arity and usage.
  std::string_view banner_title;     // In place of the dialect's title and our version.
};

// A dialect that is not among these gets the defaults.
std::span<const ReplStyle> repl_styles();

}  // namespace polyscript
