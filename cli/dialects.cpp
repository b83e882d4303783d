#include "cli/dialects.h"

#include "builtins/edify/library.h"
#include "builtins/ega/library.h"
#include "builtins/ego/library.h"
#include "builtins/emu/library.h"
#include "builtins/pg0/library.h"
#include "frontends/edify/front_end.h"
#include "frontends/ega/front_end.h"
#include "frontends/ego/front_end.h"
#include "frontends/emu/front_end.h"
#include "frontends/pg0/front_end.h"

// A dialect NAME exports NAME::kSyntax from frontends/NAME/front_end.h and NAME::kLibrary from
// builtins/NAME/library.h. Its first extension is the one that corpus cases have.

namespace polyscript {
namespace {

constexpr Dialect kEga{.name = "ega",
                       .title = "EGA",
                       .summary = "every operator is a function; edits Windows resources",
                       .extensions = "ega",
                       .syntax = &ega::kSyntax,
                       .library = &ega::kLibrary};

constexpr Dialect kPg0{.name = "pg0",
                       .title = "PG0.5",
                       .summary = "a small C-like language for learning to program",
                       .other_names = "pg0.5",
                       .extensions = "pg0",
                       .syntax = &pg0::kSyntax,
                       .library = &pg0::kLibrary};

constexpr Dialect kEdify{.name = "edify",
                         .title = "edify",
                         .summary = "Android's update scripts, run on a simulated phone",
                         .extensions = "edify zip",
                         .file_names = "updater-script",
                         .syntax = &edify::kSyntax,
                         .library = &edify::kLibrary};

constexpr Dialect kEgo{.name = "ego",
                       .title = "Ego",
                       .summary = "Go's syntax with dynamic types, try/catch and goroutines",
                       .extensions = "ego",
                       .syntax = &ego::kSyntax,
                       .library = &ego::kLibrary};

constexpr Dialect kEmu{.name = "emu",
                       .title = "Emu",
                       .summary = "text templates with script between <$ and $>",
                       .extensions = "emu",
                       .syntax = &emu::kSyntax,
                       .library = &emu::kLibrary};

constexpr const Dialect* kDialects[] = {&kEga, &kPg0, &kEdify, &kEgo, &kEmu};

constexpr ReplStyle kReplStyles[] = {{.dialect = &kEga,
                                      .boxed_banner = true,
                                      .line_feed_before_prompt = true,
                                      .single_line_entries = true,
                                      .ignored_at_ends = ";",
                                      .bare_help = true,
                                      .banner_title = "EGA Version 12 by katahiromz"}};

}  // namespace

std::span<const Dialect* const> all_dialects() { return kDialects; }

std::span<const ReplStyle> repl_styles() { return kReplStyles; }

}  // namespace polyscript
