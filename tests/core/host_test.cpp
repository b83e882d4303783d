#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/host/files.h"
#include "core/host/process.h"
#include "core/host/shared_library.h"
#include "tests/support/scratch.h"

namespace polyscript {
namespace {

TEST(Files, ReplacingKeepsPermissionsAndLinks) {
  const test::Scratch scratch;
  const std::string target = scratch.write("target", "old");
  ASSERT_EQ(::chmod(target.c_str(), 0751), 0);
  ASSERT_EQ(::symlink("target", scratch.path("link").c_str()), 0);
  replace_file(scratch.path("link"), "new");
  struct stat status {};
  ASSERT_EQ(::stat(target.c_str(), &status), 0);
  EXPECT_EQ(status.st_mode & 0777, 0751U);
  EXPECT_EQ(scratch.read("target"), "new");
}

TEST(Files, ReadingStopsAtTheLimit) {
  const test::Scratch scratch;
  const std::string path = scratch.write("five", "12345");
  EXPECT_EQ(read_file(path, 5), "12345");
  EXPECT_THROW(read_file(path, 4), SystemError);
  EXPECT_THROW(read_file("/dev/zero", 10000), SystemError);
}

TEST(Files, NameWithNulNamesNoFile) {
  const test::Scratch scratch;
  const std::string path = scratch.write("a", "x") + std::string("\0b", 2);
  EXPECT_THROW(read_file(path), SystemError);
  EXPECT_THROW(replace_file(path, "y"), SystemError);
}

TEST(Process, StreamsAndStatusAreCaptured) {
  const ProcessResult result = run_process({.command = {"sh", "-c", "cat; echo $WORD >&2; exit 3"},
                                            .environment = {{"WORD", "set"}},
                                            .input = "in"});
  EXPECT_EQ(result.output, "in");
  EXPECT_EQ(result.errors, "set\n");
  EXPECT_EQ(result.status, 3);
}

TEST(Process, TimeLimitEndsIt) {
  EXPECT_TRUE(run_process({.command = {"sleep", "30"}, .time_limit_seconds = 0.05}).timed_out);
}

TEST(SharedLibrary, MissingOneNamesItsPackage) {
  try {
    const SharedLibrary library("libpolyscript-absent.so.1", "some-package");
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_NE(std::string(error.what()).find("some-package"), std::string::npos);
  }
}

}  // namespace
}  // namespace polyscript
