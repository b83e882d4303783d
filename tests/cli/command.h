// What the tests of the command have in common.
#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "tests/support/scratch.h"

namespace polyscript::test {

inline testing::AssertionResult contains(std::string_view text, std::string_view wanted) {
  if (text.find(wanted) != text.npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "no '" << wanted << "' in:\n" << text;
}

class CommandTest : public testing::Test, public Scratch {
 protected:
  // In `script`, "$0" is the program.
  ProcessResult shell(const std::string& script) const {
    return run({"bash", "-c", script, build_path("polyscript")});
  }

  // The output of a run that should succeed in silence.
  std::string output_of(std::vector<std::string> arguments, std::string input = "") const {
    const ProcessResult result = polyscript(std::move(arguments), std::move(input));
    EXPECT_EQ(result.status, 0);
    EXPECT_EQ(result.errors, "");
    return result.output;
  }

  // The message of a run that should print nothing and fail with `status`.
  std::string errors_of(std::vector<std::string> arguments, int status) const {
    const ProcessResult result = polyscript(std::move(arguments));
    EXPECT_EQ(result.status, status) << result.errors;
    EXPECT_EQ(result.output, "");
    return result.errors;
  }
};

}  // namespace polyscript::test
