// Runs Ego text with the real program, in a scratch folder.
#pragma once

#include <gtest/gtest.h>

#include <string>

#include "tests/support/scratch.h"

namespace polyscript::test {

class EgoScript : public ::testing::Test {
 protected:
  // The script must succeed.
  std::string output_of(const std::string& script, const std::string& input = "") const {
    const ProcessResult result = scratch_.polyscript({scratch_.write("main.ego", script)}, input);
    EXPECT_EQ(result.status, 0) << result.errors;
    return result.output;
  }

  Scratch scratch_;
};

inline ::testing::AssertionResult has(const std::string& text, const std::string& part) {
  return ::testing::AssertionResult(text.find(part) != std::string::npos)
         << "looked for \"" << part << "\" in:\n"
         << text;
}

}  // namespace polyscript::test
