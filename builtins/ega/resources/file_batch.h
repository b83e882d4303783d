// Writing several files as one step, and keeping older copies. Failures throw SystemError.
#pragma once

#include <string>
#include <vector>

namespace polyscript::resources {

struct NamedFile {
  std::string path;
  std::string bytes;
};

// Writes the files in order, each atomically. Their paths are relative to `folder`, which must
// exist, and may name one sub-folder. If one fails, those before it are put back as they were.
void write_files(const std::string& folder, const std::vector<NamedFile>& files);

// Copies a file or folder, if it exists, to its name plus "~". Older copies move on to "~~" and so
// on; five are kept.
void back_up(const std::string& path);

bool is_empty_folder(const std::string& folder);

}  // namespace polyscript::resources
