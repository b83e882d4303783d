// A resource set as a script (.rc) with its side files, which compile to the same entries.
#pragma once

#include <string>
#include <vector>

#include "builtins/ega/resources/file_batch.h"
#include "builtins/ega/resources/resource_header.h"
#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

struct ScriptOptions {
  bool separate_languages = false;
  bool language_macros = false;
  bool no_res_folder = false;
  bool idc_static = false;
  bool less_comments = false;
  bool wrap_manifest = false;
  bool begin_end = false;
  bool utf16 = false;
  bool byte_order_mark = false;
};

struct WrittenScript {
  std::string script;
  // Named relative to the script's folder: side files, then language files, then resource.h.
  std::vector<NamedFile> companions;
  bool has_side_files = false;
};

WrittenScript write_script(const ResourceSet& set, const ResourceHeader& header,
                           const ScriptOptions& options);

// One entry as text that needs no other file: a LANGUAGE line and a statement, with CR LF.
std::string entry_text(const Entry& entry);

}  // namespace polyscript::resources
