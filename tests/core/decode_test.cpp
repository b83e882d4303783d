#include "core/source/decode.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <random>

#include "core/source/error.h"
#include "core/source/text.h"
#include "tests/support/encoding.h"
#include "tests/support/scratch.h"

namespace polyscript {
namespace {

using namespace std::string_literals;

std::string decoded(std::string bytes, Decoding decoding = {}) {
  return std::string(decode_source("a.x", std::move(bytes), "", decoding).text());
}

// The message and notes; empty if the bytes are accepted.
std::string refusal(std::string bytes, Decoding decoding = {}) {
  try {
    decoded(std::move(bytes), decoding);
    return "";
  } catch (const ScriptError& error) {
    return error.message + "; " + error.notes.at(0);
  }
}

using test::utf16;

TEST(Decode, ByteOrderMarksGoAndAreRemembered) {
  const Source source = decode_source("a", "\uFEFF\uFEFFx\uFEFF", "", {});
  EXPECT_EQ(source.text(), "x\uFEFF");
  EXPECT_TRUE(source.saved().byte_order_mark);
  EXPECT_FALSE(source.saved().utf16);
  EXPECT_FALSE(decode_source("a", "x", "", {}).saved().byte_order_mark);
}

TEST(Decode, Utf16IsReadInEitherOrderWithOrWithoutAMark) {
  const std::string text = "print(\"一é😀\")\n";
  for (const bool big_endian : {false, true}) {
    for (const std::string mark : {"", "\uFEFF"}) {
      const Source source = decode_source("a", utf16(mark + text, big_endian), "", {});
      EXPECT_EQ(source.text(), text);
      EXPECT_TRUE(source.saved().utf16);
    }
  }
}

TEST(Decode, Utf32IsNotTakenForUtf16) { EXPECT_EQ(decoded("\xFF\xFE\0\0x\0\0\0"s), "x"); }

TEST(Decode, EmptyFilesStayEmpty) {
  for (const char* bytes : {"", "\uFEFF", "\xFF\xFE", "#!"}) {
    EXPECT_EQ(decoded(bytes), "");
  }
}

TEST(Decode, DamagedUtf16IsRefusedWithItsPosition) {
  const std::string start = utf16("\uFEFFa\r\nbc", false);
  EXPECT_TRUE(refusal(start + "d").starts_with("a.x:2:3: byte 0x64"));
  EXPECT_TRUE(refusal(start + "\0\xD8x\0"s).starts_with("a.x:2:3: "));
}

TEST(Decode, LineEndsBecomeLineFeedsUnlessKept) {
  EXPECT_EQ(decoded("a\r\nb\rc\n\rd\r"), "a\nb\nc\n\nd\n");
  EXPECT_EQ(decoded("a\r\nb\r", {.keeps_line_ends = true}), "a\r\nb\r");
}

TEST(Decode, InterpreterLineIsBlankedButStillCounts) {
  EXPECT_EQ(decoded("\uFEFF#!/usr/bin/env polyscript\rx\n#!y"), "\nx\n#!y");
  EXPECT_EQ(decoded("#!/bin/sh\nx", {.keeps_line_ends = true}), "#!/bin/sh\nx");
}

TEST(Decode, OtherBytesPassWithoutAnEncoding) {
  EXPECT_EQ(decoded("\"\x95\x5C\xE9\""), "\"\x95\x5C\xE9\"");
  EXPECT_EQ(decoded("\xE9", {.encoding = "utf-8"}), "\xE9");
}

TEST(Decode, LegacyEncodingsAreKnownByTheirUsualSpellings) {
  EXPECT_EQ(decoded("\x80\xE9", {.encoding = "windows-1252"}), "€é");
  EXPECT_EQ(decoded("\xE9", {.encoding = "latin-1"}), "é");
  EXPECT_EQ(decoded("\xC9\xBD", {.encoding = "euc_jp"}), "表");
  EXPECT_EQ(decoded("a", {.encoding = "CP1258"}), "a");  // It waits for an accent.
  EXPECT_TRUE(is_known_encoding("Shift JIS"));
  EXPECT_FALSE(is_known_encoding("klingon"));
  EXPECT_FALSE(is_known_encoding(""));
}

TEST(Decode, ShiftJisKeepsBackslashAndTildeAndReadsWindowsCharacters) {
  for (const char* name : {"SHIFT_JIS", "sjis", "Shift-JIS", "CP932"}) {
    EXPECT_EQ(decoded("\x95\x5C\\n~\x81\x8F", {.encoding = name}), "表\\n~￥") << name;
    EXPECT_EQ(decoded("\x87\x40\\", {.encoding = name}), "①\\") << name;
  }
}

TEST(Decode, AMarkOutweighsTheNamedEncoding) {
  EXPECT_EQ(decoded("\uFEFFé", {.encoding = "SHIFT_JIS"}), "é");
  EXPECT_EQ(decoded(utf16("\uFEFFé", true), {.encoding = "SHIFT_JIS"}), "é");
}

TEST(Decode, BytesOutsideTheNamedEncodingAreRefusedWithTheirPosition) {
  const std::string message = refusal("a\n\x95\x5C\x81 ", {.encoding = "SHIFT_JIS"});
  EXPECT_TRUE(message.starts_with("a.x:2:2: byte 0x81")) << message;
  EXPECT_NE(message.find("--encoding"), message.npos);
}

TEST(Decode, LongTextIsConvertedWhole) {
  EXPECT_EQ(decoded(std::string(100'000, '\x80'), {.encoding = "CP1252"}).size(), 300'000U);
}

TEST(Decode, BinaryFilesAreCalledSo) {
  EXPECT_EQ(refusal(read_file("/proc/self/exe").substr(0, 10'000)),
            "'a.x' is a binary file, not a script; it looks like a compiled program or library");
  EXPECT_NE(refusal(std::string(100, '\0')).find("binary"), std::string::npos);
  std::mt19937 random(1);
  for (int round = 0; round < 20; ++round) {
    std::string noise(2000, ' ');
    std::generate(noise.begin(), noise.end(), [&] { return static_cast<char>(random()); });
    EXPECT_NE(refusal(noise).find("binary"), std::string::npos);
    EXPECT_NE(refusal(noise, {.encoding = "EUC-JP"}).find("binary"), std::string::npos);
  }
}

TEST(Decode, ControlCharactersInAStringDoNotMakeAFileBinary) {
  for (const std::string& text : {"print(\"\0\1\2\3\4\5\0\0\")"s, "a\0b, \x1B[1mbold\f\n"s}) {
    EXPECT_EQ(decoded(text), text);
  }
}

TEST(Decode, OversizedFileIsRefusedBeforeItIsRead) {
  const test::Scratch scratch;
  const std::string path = scratch.write("huge", "");
  ASSERT_EQ(::truncate(path.c_str(), kMaxSourceBytes + 1), 0);
  try {
    read_source_bytes(path);
    FAIL();
  } catch (const ScriptError& error) {
    EXPECT_NE(error.message.find("256 MiB"), std::string::npos);
  }
}

}  // namespace
}  // namespace polyscript
