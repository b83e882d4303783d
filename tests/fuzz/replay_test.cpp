#include <gtest/gtest.h>

#include <filesystem>

#include "tests/fuzz/targets/targets.h"
#include "tests/support/scratch.h"

namespace polyscript::fuzz {
namespace {

TEST(KeptInputs, AreHandledOrCleanlyRefused) {
  size_t count = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(test::source_path("tests/fuzz/inputs"))) {
    if (entry.is_regular_file()) {
      const std::string path = entry.path();
      EXPECT_NO_THROW(try_input(file_name_of(folder_of(path)), read_file(path))) << path;
      ++count;
    }
  }
  EXPECT_GT(count, 0U);
}

}  // namespace
}  // namespace polyscript::fuzz
