// Sample data, and a phone in a scratch folder.
#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "builtins/edify/phone/phone.h"
#include "builtins/edify/phone/sizes.h"
#include "tests/support/scratch.h"

namespace polyscript::phone {

// The same seed gives the same bytes.
inline std::string noise(size_t count, uint64_t seed) {
  std::string bytes(count, '\0');
  for (char& byte : bytes) {
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    byte = static_cast<char>(seed >> 56);
  }
  return bytes;
}

// One block for each character, filled with it; '0' is a block of zeros.
inline std::string blocks(std::string_view fills) {
  std::string bytes;
  for (const char fill : fills) {
    bytes.append(kBlockBytes, fill == '0' ? '\0' : fill);
  }
  return bytes;
}

inline std::string little_endian(uint64_t value, size_t width = 8) {
  std::string bytes;
  for (; bytes.size() < width; value >>= 8) {
    bytes += static_cast<char>(value);
  }
  return bytes;
}

template <typename Step>
testing::AssertionResult fails_with(std::string_view wanted, const Step& step) {
  try {
    step();
  } catch (const std::runtime_error& error) {
    if (std::string_view(error.what()).find(wanted) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "the error was: " << error.what();
  }
  return testing::AssertionFailure() << "there was no error";
}

// The phone's root is the folder "phone", and its package the folder "package".
class Workbench : public testing::Test, public Observer {
 protected:
  Workbench() : phone(*this, folder_of(scratch.write("phone/marker", ""))) {
    phone.package = Package::open(folder_of(scratch.write("package/empty", "")));
  }

  void warn(const std::string& message) override { warnings += message + "\n"; }
  void show_progress(double fraction) override { progress.push_back(fraction); }

  std::string tool(std::vector<std::string> command, std::string input = "") const {
    const ProcessResult result = scratch.run(std::move(command), std::move(input));
    EXPECT_EQ(result.status, 0) << result.errors;
    return result.output;
  }

  std::string bsdiff(std::string_view from, std::string_view to) const {
    tool({"bsdiff", scratch.write("from", from), scratch.write("to", to), "made.patch"});
    return scratch.read("made.patch");
  }

  test::Scratch scratch;
  Phone phone;
  std::string warnings;
  std::vector<double> progress;
};

}  // namespace polyscript::phone
