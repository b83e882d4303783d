// Resources and tools that the suites share.
#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <string>
#include <vector>

#include "builtins/ega/resources/editor.h"
#include "builtins/ega/resources/res_file.h"
#include "tests/support/scratch.h"

namespace polyscript::resources {

inline void PrintTo(const Key& key, std::ostream* stream) { *stream << key.describe(); }

constexpr uint16_t kEnglish = 1033;
constexpr uint16_t kGerman = 1031;
constexpr uint16_t kJapanese = 1041;

inline Id named(std::u16string text) { return {std::move(text)}; }

inline std::string words(std::initializer_list<uint16_t> values) {
  std::string data;
  for (const uint16_t value : values) {
    put_u16(data, value);
  }
  return data;
}

// A 1x1 icon image of 32 bits a pixel, with its mask.
inline std::string icon_image(uint16_t colour) {
  return words({40, 0, 1, 0, 2, 0, 1, 32}) + std::string(24, '\0') + words({colour, 0, 0, 0});
}

inline std::string icon_group(std::initializer_list<uint16_t> numbers) {
  std::string data = words({0, 1, static_cast<uint16_t>(numbers.size())});
  for (const uint16_t number : numbers) {
    data += words({0x0101, 0, 1, 32, 48, 0, number});
  }
  return data;
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// The message of the failure; "" if there is none.
template <typename Action>
std::string failure_of(Action action) {
  try {
    action();
  } catch (const ResourceError& error) {
    return error.what();
  } catch (const SystemError& error) {
    return error.what();
  }
  return "";
}

class InScratch : public testing::Test {
 protected:
  // Runs one of the MinGW binutils, which must succeed, and gives its output.
  std::string tool(const std::string& name, std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), target + "-w64-mingw32-" + name);
    const ProcessResult result = scratch.run(std::move(arguments));
    EXPECT_EQ(result.status, 0) << name << ": " << result.errors;
    return result.output;
  }

  // What windres by itself makes of a script or of a file with resources.
  ResourceSet through_windres(const std::string& name) const {
    tool("windres", {"--preprocessor=cpp", name, "by-windres.res"});
    return read_res(scratch.read("by-windres.res"));
  }

  ResourceSet load(const std::string& name) const {
    Editor reader;
    reader.load(scratch.path(name));
    return reader.entries();
  }

  // Gives the warnings.
  std::vector<std::string> save(const std::string& name, std::string_view options = "") {
    std::vector<std::string> warnings;
    editor.save(scratch.path(name), options,
                [&](const std::string& text) { warnings.push_back(text); });
    return warnings;
  }

  std::string target = "x86_64";
  test::Scratch scratch;
  Editor editor;
  ResourceSet& set = editor.entries();
};

}  // namespace polyscript::resources
