#include "core/source/text.h"
#include "tests/cli/command.h"
#include "tests/support/encoding.h"

namespace polyscript::test {
namespace {

using SavedFiles = CommandTest;

struct Sample {
  const char* file;
  const char* text;  // Prints "é表", then fails on line 3.
  const char* position;
};

constexpr Sample kSamples[] = {
    {"a.ega", "@ é\nprint(\"é表\")\nprint(\"\") /(1, 0)\n", "a.ega:3:11:"},
    {"a.pg0", "// é\nprint(\"é表\")\nx = \"é\"; y = 1 / 0\n", "a.pg0:3:"},
    {"a.edify", "# é\nstdout(\"é表\");\n\"é\"; abort();\n", "a.edify:3:6:"},
    {"a.ego", "import \"fmt\" // é\nfmt.Print(\"é表\")\nx := 0; x = 1 / x\n", "a.ego:3:"},
    {"a.emu", "<$ # é\nprint \"é表\";\nerror \"é\";\n", "a.emu:3:1:"}};

std::string with_line_ends(std::string_view text, std::string_view end) {
  std::string changed;
  for (const char& c : text) {
    changed += c == '\n' ? end : std::string_view(&c, 1);
  }
  return changed;
}

TEST_F(SavedFiles, EveryFormGivesTheCleanFilesOutputAndError) {
  for (const Sample& sample : kSamples) {
    const std::string text = sample.text;
    write(sample.file, text);
    const ProcessResult clean = polyscript({sample.file});
    EXPECT_EQ(clean.output, "é表");
    EXPECT_TRUE(contains(clean.errors, sample.position));
    const std::string windows = "\uFEFF" + with_line_ends(text, "\r\n");
    for (const std::string& form :
         {"\uFEFF" + text, with_line_ends(text, "\r\n"), with_line_ends(text, "\r"),
          text.substr(0, text.size() - 1), utf16(windows, false), utf16(windows, true),
          utf16(text, false)}) {
      write(sample.file, form);
      const ProcessResult result = polyscript({sample.file});
      SCOPED_TRACE(testing::PrintToString(form));
      EXPECT_EQ(result.output, clean.output);
      EXPECT_EQ(result.status, clean.status);
      EXPECT_TRUE(contains(result.errors, clean.errors));  // edify adds a warning.
    }
  }
}

TEST_F(SavedFiles, InterpreterLinePrintsNothingAndCountsAsALine) {
  for (const Sample& sample : kSamples) {
    write(sample.file, std::string("#!/usr/bin/env polyscript\n") + sample.text);
    const ProcessResult result = polyscript({sample.file});
    EXPECT_EQ(result.output, "é表");
    EXPECT_TRUE(contains(result.errors, std::string(sample.file) + ":4:"));
  }
}

TEST_F(SavedFiles, ImportsAndIncludesAreDecodedToo) {
  write("lib.pg0", "function f() { return \"\x95\x5C\\n\" }\r\n");
  write("a.pg0", "#import(\"lib.pg0\")\nprint(f())");
  EXPECT_EQ(output_of({"--encoding", "Shift_JIS", "a.pg0"}), "表\n");
  write("part.emu", utf16("\uFEFFé\r\n", false));
  EXPECT_EQ(output_of({write("a.emu", "<$ include \"part.emu\" $>")}), "é\r\n");
}

TEST_F(SavedFiles, OtherBytesPassThroughOrNameTheFlag) {
  EXPECT_EQ(output_of({write("a.ega", "print(\"\xE9\") @ \xFF")}), "\xE9");
  EXPECT_EQ(output_of({write("a.edify", "stdout(\"\xE9\"); # \xFF\n")}), "\xE9");
  EXPECT_EQ(output_of({write("a.emu", "\xE9<$ # \xFF")}), "\xE9");
  for (const char* file : {"a.pg0", "a.ego"}) {
    EXPECT_EQ(output_of({write(file, "// \xE9\n")}), "");
    const std::string errors = errors_of({write(file, "\nprint(\"caf\xE9\")")}, 1);
    EXPECT_TRUE(contains(errors, ":2:11: error: byte 0xE9 is not UTF-8"));
    EXPECT_TRUE(contains(errors, "--encoding"));
  }
}

TEST_F(SavedFiles, LookalikesInCodeAreNamedInEveryDialect) {
  constexpr std::pair<const char*, const char*> kLookalikes[] = {
      {"print(“x”);", "typographic quote"},
      {"print(a\u00A0);", "no-break space"},
      {"print(a\u200B);", "zero-width"},
      {"print(1，2);", "full-width"},
      {"print(1 − 2);", "minus sign"}};
  for (const char* dialect : {"ega", "pg0", "edify", "ego", "emu"}) {
    for (const auto& [source, name] : kLookalikes) {
      EXPECT_TRUE(contains(polyscript({"--lang", dialect, "-a", "-e", source}).errors, name))
          << dialect;
    }
  }
}

TEST_F(SavedFiles, BinaryFileIsCalledOneInEveryDialect) {
  const std::string start = read_file("/bin/sh").substr(0, 10'000);
  for (const Sample& sample : kSamples) {
    const ProcessResult result = polyscript({write(sample.file, start)});
    EXPECT_NE(result.status, 0);
    EXPECT_TRUE(contains(result.errors, "is a binary file"));
  }
}

}  // namespace
}  // namespace polyscript::test
