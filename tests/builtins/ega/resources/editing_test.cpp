#include <random>

#include "builtins/ega/resources/clone.h"
#include "builtins/ega/resources/extract.h"
#include "builtins/ega/resources/string_table.h"
#include "tests/builtins/ega/resources/samples.h"

namespace polyscript::resources {
namespace {

using Editing = InScratch;

TEST_F(Editing, NumbersSortBeforeTextsAndTextsByUtf16Unit) {
  for (const Id& name : {named(u"\xFF21"), named(u"\U0001F600"), named(u"1"), Id(65535), Id(2)}) {
    set[{kRawData, name, 0}] = "x";
  }
  std::string order;
  for (const Entry* entry : search(set, {kRawData})) {
    order += entry->first.name.to_string() + " ";
  }
  EXPECT_EQ(order, "2 65535 1 \U0001F600 \uFF21 ");
}

TEST_F(Editing, CloningManyNamesToOneKeepsTheLast) {
  set = {{{10, 1, 0}, "a"}, {{10, 2, 0}, "b"}, {{10, 3, 0}, "c"}};
  EXPECT_TRUE(clone_to_name(set, {10}, 2));
  EXPECT_EQ(set, (ResourceSet{{{10, 1, 0}, "a"}, {{10, 2, 0}, "c"}, {{10, 3, 0}, "c"}}));
}

TEST_F(Editing, CloningALanguageCopiesImagesOnlyThroughTheirGroup) {
  set = {{{kIconImage, 1, kEnglish}, icon_image(1)},
         {{kIconImage, 2, 0}, icon_image(2)},
         {{kIconImage, 7, kGerman}, icon_image(7)},
         {{kIconGroup, 5, kEnglish}, icon_group({1, 2})}};
  ResourceSet expected = set;
  expected[{kIconImage, 8, kGerman}] = icon_image(1);
  expected[{kIconImage, 9, kGerman}] = icon_image(2);
  expected[{kIconGroup, 5, kGerman}] = icon_group({8, 9});
  EXPECT_TRUE(clone_to_language(set, {.language = kEnglish}, kGerman));
  EXPECT_EQ(set, expected);
  EXPECT_TRUE(clone_to_language(set, {.language = kGerman}, kGerman));
  EXPECT_EQ(set, expected);
}

TEST_F(Editing, CloningChangesNothingWhenImageNumbersRunOut) {
  set = {{{kIconImage, 65534, 0}, icon_image(1)}, {{kIconGroup, 1, 0}, icon_group({65534, 65534})}};
  const ResourceSet before = set;
  EXPECT_THROW(clone_to_name(set, {kIconGroup}, 2), ResourceError);
  EXPECT_EQ(set, before);
}

TEST_F(Editing, AStringTooLongForItsSlotChangesNothing) {
  set_string(set, kEnglish, 65535, std::u16string(65535, 'x'));
  const ResourceSet before = set;
  EXPECT_THROW(set_string(set, kEnglish, 65535, std::u16string(65536, 'x')), ResourceError);
  EXPECT_THROW(replace_strings(set, kEnglish, {{1, u"a"}, {99, std::u16string(65536, 'x')}}),
               ResourceError);
  EXPECT_EQ(set, before);
}

TEST_F(Editing, ExtractedNamesAreNeverPaths) {
  EXPECT_EQ(extracted_name({named(u"../up"), named(u"a\\b\n"), 0}), ".._up_a_b_.bin");
  EXPECT_EQ(extracted_name({named(u"JPEG"), 3, kGerman}), "1031_Jpeg_3.jpg");
  EXPECT_LT(extracted_name({named(std::u16string(999, u'メ')), named(std::u16string(999, 'x')), 0})
                .size(),
            255U);
}

TEST_F(Editing, ExtractedFilesEqualThoseThatWindresWasGiven) {
  const std::string icon = words({0, 1, 1, 0x0101, 0, 1, 32, 48, 0, 22, 0}) + icon_image(9);
  const std::string cursor = words({0, 2, 1, 0x0101, 0, 3, 4, 48, 0, 22, 0}) + icon_image(9);
  // One bit a pixel, so two palette entries come before the pixels at offset 62.
  const std::string bitmap = "BM" + words({66, 0, 0, 0, 62, 0, 40, 0, 1, 0, 1, 0, 1, 1}) +
                             std::string(24, '\0') + words({0, 0, 0xFFFF, 0xFF, 0x80, 0});
  scratch.write("a.ico", icon);
  scratch.write("a.cur", cursor);
  scratch.write("a.bmp", bitmap);
  scratch.write("a.rc", "1 ICON a.ico\n1 CURSOR a.cur\n1 BITMAP a.bmp\n");
  set = through_windres("a.rc");
  const auto extracted = [&](uint16_t type) {
    return extracted_data(set, *first_match(set, {type}));
  };
  EXPECT_EQ(extracted(kIconGroup), icon);
  EXPECT_EQ(extracted(kIconImage), icon);
  EXPECT_EQ(extracted(kCursorGroup), cursor);
  EXPECT_EQ(extracted(kCursorImage), cursor);
  EXPECT_EQ(extracted(kBitmap), bitmap);
  remove_matches(set, {kIconImage});
  EXPECT_EQ(failure_of([&] { extracted(kIconGroup); }), "the group's image 1 is missing");
}

TEST_F(Editing, MacrosCountIfTheirTextIsACInteger) {
  scratch.write("src/Resource.h",
                "#define DEC 12 // twelve\r\n  #  define HEX 0xFFFFFFFFL\n#define OCT 010\n"
                "#define NEG (-2)\n/*\n#define HIDDEN 1\n*/\n#define SUM 1+2\n#define CALL(x) 3\n"
                "#define URL \"a/*\"\n#define SPLIT \\\n 7\n#define BAD 09\n#define IDOK 5\n");
  editor.load(scratch.write("build/debug/a.res", write_res({})));
  EXPECT_EQ(editor.constant("DEC"), 12U);
  EXPECT_EQ(editor.constant("HEX"), 0xFFFFFFFFU);
  EXPECT_EQ(editor.constant("OCT"), 8U);
  EXPECT_EQ(editor.constant("NEG"), 0xFFFFFFFEU);
  EXPECT_EQ(editor.constant("SPLIT"), 7U);
  EXPECT_EQ(editor.constant("IDOK"), 1U);
  for (const char* name : {"HIDDEN", "SUM", "CALL", "URL", "BAD", "", "IDOK=1 IDCANCEL"}) {
    EXPECT_EQ(editor.constant(name), std::nullopt) << name;
  }
}

TEST_F(Editing, WindresReadsOurResFileAndWeReadItsOwn) {
  set = {{{named(u"ODD"), named(u"É"), kGerman}, "odd"}, {{kRawData, 1, 0}, "four"}};
  const ResourceSet compiled = set;
  set[{named(u"TEXTINCLUDE"), 1, 0}] = "for scripts only";
  save("a.RES");
  EXPECT_EQ(through_windres("a.RES"), compiled);
}

TEST_F(Editing, AResFileCutInsideARecordIsRefused) {
  const std::string file = write_res({{{named(u"TYPE"), named(u"NAME"), 1}, "12345678"}});
  for (size_t size = 0; size < file.size(); ++size) {
    EXPECT_EQ(failure_of([&] { read_res(file.substr(0, size)); }).empty(), size == 32) << size;
  }
  std::string huge = file;
  set_u32(huge, 32, 0xFFFFFFFF);
  EXPECT_THROW(read_res(huge), ResourceError);
}

TEST_F(Editing, BackupsMoveOnAndFiveAreKept) {
  for (char version = '1'; version <= '7'; ++version) {
    set[{kRawData, 1, 0}] = version;
    save("a.res", "(backup)");
  }
  EXPECT_EQ(read_res(scratch.read("a.res~")).begin()->second, "6");
  EXPECT_EQ(read_res(scratch.read("a.res~~~~~")).begin()->second, "2");
  EXPECT_FALSE(scratch.has("a.res~~~~~~"));
}

TEST_F(Editing, AFailedSaveLeavesTheDestination) {
  scratch.write("a.res", "old");
  set[{kRawData, named({u'A', 0, u'B'}), 0}] = "x";
  EXPECT_TRUE(contains(failure_of([&] { save("a.res"); }), "cannot hold"));
  EXPECT_EQ(scratch.read("a.res"), "old");
}

class RandomSets : public InScratch {
 protected:
  size_t below(size_t limit) { return random_() % limit; }

  std::u16string text() {
    constexpr std::u16string_view kUnits =
        u"AAZ_az09 \"\\/\n\t\x1B?()%.éメ\xFEFF\xFFFE\xD83D\xDE00";
    std::u16string result(1 + below(6), 0);
    for (char16_t& unit : result) {
      unit = kUnits[below(kUnits.size())];
    }
    return result;
  }

  Id id(size_t numbers) { return below(3) == 0 ? Id(text()) : Id(1 + below(numbers)); }

  void fill() {
    constexpr uint16_t kLanguages[] = {0, kEnglish, kGerman, 0x0400, 0xFFFE};
    set.clear();
    for (size_t count = 1 + below(40); count > 0; --count) {
      const uint16_t language = kLanguages[below(std::size(kLanguages))];
      std::string data(1 + below(below(8) == 0 ? 5000 : 40), 0);
      for (char& byte : data) {
        byte = static_cast<char>(below(2) * below(256));
      }
      const Key key{id(25), id(below(2) == 0 ? 4 : 65535), language};
      if (key.type != kStringBlock || language == 0) {
        set[key] = data;
      } else {
        set_string(set, language, below(65536), text());
      }
      set_string(set, kJapanese, below(40), text() + std::u16string(below(4) / 3, 0));
    }
  }

 private:
  std::mt19937 random_{7};
};

TEST_F(RandomSets, SurviveAllThreeFormats) {
  constexpr const char* kOptions[] = {"", "(sep-lang)(lang-macro)(utf-16)", "(begin-end)(bom)",
                                      "(sep-lang)(utf-16)(bom)(wrap-manifest)(less-comments)"};
  for (size_t round = 0; round < 12; ++round) {
    fill();
    const ResourceSet original = set;
    for (const char* name : {"a.res", "a.dll", "a.exe", "a.rc"}) {
      save(name, kOptions[round % std::size(kOptions)]);
      set.clear();
      editor.load(scratch.path(name));
      ASSERT_EQ(set, original) << name << " in round " << round;
    }
  }
}

}  // namespace
}  // namespace polyscript::resources
