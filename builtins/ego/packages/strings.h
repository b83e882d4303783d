// The members of the strings package, whose table is in strings.cpp. Positions and counts are in
// characters.
#pragma once

#include "builtins/ego/types.h"

namespace polyscript::ego::strings {

constexpr size_t kNowhere = std::string_view::npos;

// strings_search.cpp
Value compare(Call& call);
Value equal_fold(Call& call);
Value contains(Call& call);
Value contains_any(Call& call);
Value contains_rune(Call& call);
Value has_prefix(Call& call);
Value has_suffix(Call& call);
Value count(Call& call);
Value index(Call& call);
Value index_any(Call& call);
Value index_rune(Call& call);
Value index_byte(Call& call);
Value last_index(Call& call);
Value last_index_any(Call& call);
Value last_index_byte(Call& call);
Value trim_both(Call& call);
Value trim_left(Call& call);
Value trim_right(Call& call);
Value trim_space(Call& call);

// strings_pieces.cpp
Value length(Call& call);
Value left(Call& call);
Value right(Call& call);
Value substring(Call& call);
Value truncate(Call& call);
Value cut(Call& call);
Value cut_prefix(Call& call);
Value cut_suffix(Call& call);
Value trim_prefix(Call& call);
Value trim_suffix(Call& call);
Value split(Call& call);
Value split_after(Call& call);
Value fields(Call& call);
Value characters(Call& call);
Value code_points(Call& call);

// strings_compose.cpp
Value join(Call& call);
Value repeat(Call& call);
Value replace(Call& call);
Value from_code_points(Call& call);
Value to_upper(Call& call);
Value to_lower(Call& call);
Value to_title(Call& call);
Value title(Call& call);
Value camel(Call& call);
extern const LibraryType kBuilderType;

// strings_template.cpp
Value fill_template(Call& call);

}  // namespace polyscript::ego::strings
