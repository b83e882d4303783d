// Updater functions that work on files.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "builtins/edify/phone/phone.h"

namespace polyscript::phone {

void extract_file(Phone& phone, std::string_view entry, std::string_view destination);
void extract_folder(Phone& phone, std::string_view folder, std::string_view destination);
void write_value(Phone& phone, std::string_view text, std::string_view path);

// Whether something was removed. Trouble is only a warning.
bool delete_path(Phone& phone, std::string_view path, bool recursive);

// These abort on any trouble.
void rename_path(Phone& phone, std::string_view from, std::string_view to);
void make_link(Phone& phone, std::string_view target, std::string_view link);
std::string file_property(Phone& phone, std::string_view path, std::string_view key);

// Owners, modes and labels as the script wrote them, under the keys of set_metadata. They are
// recorded and never applied to the real files.
using Metadata = std::vector<std::pair<std::string_view, std::string_view>>;

// set_perm and its recursive twin abort on a bad number; set_metadata and its twin only warn.
void set_permissions(Phone& phone, std::string_view path, const Metadata& values, bool recursive);
void set_metadata(Phone& phone, std::string_view path, const Metadata& values, bool recursive);

}  // namespace polyscript::phone
