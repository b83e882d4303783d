#include "cli/dialects.h"

#include <initializer_list>

// A dialect NAME exports NAME::kSyntax from frontends/NAME/front_end.h and NAME::kLibrary from
// builtins/NAME/library.h. Its first extension is the one that corpus cases have.
//
//   constexpr Dialect kEga{.name = "ega",
//                          .title = "EGA",
//                          .summary = "every operator is a function; edits Windows resources",
//                          .extensions = "ega",
//                          .syntax = &ega::kSyntax,
//                          .library = &ega::kLibrary};
//
// and in kReplStyles:
//
//   {.dialect = &kEga, .boxed_banner = true, .line_feed_before_prompt = true,
//    .single_line_entries = true, .ignored_at_ends = ";", .bare_help = true},

namespace polyscript {
namespace {

constexpr std::initializer_list<const Dialect*> kDialects = {};

constexpr std::initializer_list<ReplStyle> kReplStyles = {};

}  // namespace

std::span<const Dialect* const> all_dialects() { return kDialects; }

std::span<const ReplStyle> repl_styles() { return kReplStyles; }

}  // namespace polyscript
