#include <cstdlib>
#include <random>

#include "builtins/ega/resources/string_table.h"
#include "builtins/ega/resources/windows_text.h"
#include "core/source/text.h"
#include "tests/builtins/ega/resources/samples.h"

namespace polyscript::resources {
namespace {

constexpr const char* kApplication = R"(#include <windows.h>
#include "resource.h"
LANGUAGE LANG_GERMAN, SUBLANG_GERMAN
IDI_APP ICON "a.ico"
2 CURSOR "a.cur"
1 MANIFEST { "<assembly/>" }
STRINGTABLE { IDS_TITLE "Größe ""x"" \\ 😀\n" 17 "next block" }
LANGUAGE 9, 1
1 MENU {
  POPUP "&File" { MENUITEM "&Open\tCtrl+O", IDM_OPEN, CHECKED MENUITEM SEPARATOR
                  POPUP "More", GRAYED { MENUITEM "x", 2 } }
  MENUITEM "Help", 3, HELP
}
2 MENUEX {
  POPUP "a", 5, 0, 0, 77 { MENUITEM "bc", -1, MFT_RADIOCHECK, MFS_CHECKED MENUITEM "", 0, 0x800 }
}
1 ACCELERATORS { "O", IDM_OPEN, VIRTKEY, CONTROL  VK_F5, 2, VIRTKEY, SHIFT  "a", 3, ALT  34, 4 }
IDD_ABOUT DIALOGEX (-3), 4, 200, 100, 9
CAPTION "About"
STYLE WS_POPUP | DS_SHELLFONT | WS_MINIMIZEBOX | NOT WS_BORDER
EXSTYLE WS_EX_TOPMOST
MENU 1
CLASS "FRAME"
FONT 9, "Segoe UI", 400, 1, 0
{
  DEFPUSHBUTTON "OK", IDOK, 1, 2, 3, 4
  LTEXT "Name", IDC_STATIC, 1, -2, 3, 4, SS_NOPREFIX | NOT WS_VISIBLE
  EDITTEXT IDC_NAME, 1, 2, 3, 4, ES_MULTILINE | NOT WS_BORDER, WS_EX_CLIENTEDGE, 8
  COMBOBOX 5, 1, 2, 3, 4, CBS_DROPDOWNLIST
  LISTBOX 6, 1, 2, 3, 4
  SCROLLBAR 7, 1, 2, 3, 4
  ICON IDI_APP, 8, 1, 2
  CONTROL "", 9, "SysTreeView32", TVS_HASLINES, 1, 2, 3, 4 { 1, "odd" }
  AUTORADIOBUTTON "r", 10, 1, 2, 3, 4
}
PLAIN DIALOG 0, 0, 9, 9 FONT 8, "Tahoma" { GROUPBOX "g", -1, 1, 2, 3, 4 CHECKBOX "c", 3, 1, 2, 3, 4 }
VS_VERSION_INFO VERSIONINFO FILEVERSION 1, 2, 3, 4 FILEOS VOS_NT_WINDOWS32 FILEFLAGS VS_FF_DEBUG {
  BLOCK "StringFileInfo" { BLOCK "040904b0" { VALUE "Name", "App" VALUE "None", "" } }
  BLOCK "VarFileInfo" { VALUE "Translation", 0x409, 1200, 0x407, 1252 }
}
)";

constexpr const char* kHeader =
    "// Keep this comment.\n#define IDS_TITLE 1\n#define IDM_OPEN 100\n#define IDI_APP 100\n"
    "#define IDD_ABOUT 100\n#define IDC_NAME 100\n#define PLAIN_NOT 1\n";

std::string utf16(std::string_view text) {
  std::string bytes;
  put_units(bytes, utf8_to_utf16(text));
  return bytes;
}

class Script : public InScratch {
 protected:
  void open_application() {
    scratch.write("in/a.ico", words({0, 1, 1, 0x0101, 0, 1, 32, 48, 0, 22, 0}) + icon_image(9));
    scratch.write("in/a.cur", words({0, 2, 1, 0x0101, 0, 3, 4, 48, 0, 22, 0}) + icon_image(8));
    scratch.write("in/resource.h", kHeader);
    editor.load(scratch.write("in/a.rc", kApplication));
  }

  // Gives the main script, having checked that it loads back.
  std::string saved(std::string_view options) {
    save("a.rc", options);
    EXPECT_EQ(load("a.rc"), set);
    return scratch.read("a.rc");
  }

  std::string failure_to_load(const std::string& name, std::string_view text) {
    return failure_of([&] { editor.load(scratch.write(name, text)); });
  }
};

TEST_F(Script, IsSavedAsStatementsThatWindresAloneCompiles) {
  open_application();
  const std::string text = saved("");
  EXPECT_EQ(through_windres("a.rc"), set);
  EXPECT_EQ(scratch.read("resource.h"), kHeader);
  EXPECT_FALSE(contains(text, ".bin")) << text;
  for (const char* part : {
           "LANGUAGE LANG_GERMAN, SUBLANG_GERMAN\r\n",
           "    IDS_TITLE, \"Größe \"\"x\"\" \\\\ 😀\\n\"\r\n    17, \"next block\"\r\n}",
           "IDI_APP ICON \"res/1031_Icon_100.ico\"",
           "2 CURSOR \"res/1031_Cursor_2.cur\"",
           "MENUITEM \"&Open\\tCtrl+O\", IDM_OPEN, CHECKED",
           "MENUITEM \"bc\", -1, MFT_RADIOCHECK, MFS_CHECKED",
           "VK_F5, 2, VIRTKEY, SHIFT",
           "IDD_ABOUT DIALOGEX (-3), 4, 200, 100, 9",
           "DEFPUSHBUTTON \"OK\", IDOK, 1, 2, 3, 4\r\n",
           "EDITTEXT IDC_NAME, 1, 2, 3, 4, ES_MULTILINE | WS_TABSTOP | NOT WS_BORDER",
           "PLAIN DIALOG 0, 0, 9, 9",
           "FILEOS VOS_NT_WINDOWS32",
           "VALUE \"Name\", \"App\"",
       }) {
    EXPECT_TRUE(contains(text, part)) << part;
  }
}

// Every byte of every statement's data is changed in turn, and so is its length.
TEST_F(Script, FallsBackToDataWhereAStatementWouldChangeBytes) {
  open_application();
  std::mt19937 random(7);
  uint16_t name = 200;
  for (const auto& [key, data] : ResourceSet(set)) {
    if (key.type == kIconImage || key.type == kCursorImage) {
      continue;
    }
    for (size_t offset = 0; offset <= data.size(); ++offset) {
      std::string changed = offset < data.size() ? data : data + '\0';
      changed[offset] ^= offset < data.size() ? 1 << random() % 8 : 0;
      set[{key.type, ++name, key.language}] = changed;
    }
    set[{key.type, ++name, key.language}] = data.substr(0, data.size() - 1);
  }
  const std::string text = saved("");
  EXPECT_TRUE(contains(text, "Kept as data"));
}

TEST_F(Script, KeepsImageNumbersThatAnIconStatementWouldChange) {
  set = {{{kIconImage, 1, 0}, icon_image(1)},   {{kIconImage, 2, 0}, icon_image(2)},
         {{kIconImage, 9, 0}, icon_image(9)},   {{kIconGroup, 1, 0}, icon_group({2})},
         {{kIconGroup, 2, 0}, icon_group({1})}, {{kIconGroup, 3, 0}, icon_group({9, 1})}};
  const std::string text = saved("(less-comments)");
  EXPECT_TRUE(contains(text, "1 ICON \"res/Icon_1.ico\""));
  EXPECT_TRUE(contains(text, "2 ICON \"res/Icon_2.ico\""));
  EXPECT_TRUE(contains(text, "3 14 \"res/Icon_3.bin\""));
}

TEST_F(Script, KeepsNamesThatLookLikeKeywordsMacrosOrEachOther) {
  open_application();
  for (const char16_t* text : {u"MENU", u"IDS_TITLE", u"WS_POPUP", u"1", u"a", u"A", u"linux"}) {
    set[{named(text), named(text), 0}] = utf16_to_utf8(text);
  }
  set[{1, 1, 0}] = "numbers";
  saved("");
}

TEST_F(Script, OptionsShapeTheText) {
  open_application();
  const std::string plain = saved("(compress)(ms-msgtbl) unknown");
  const std::string shaped = saved("(wrap-manifest)(begin-end)(idc-static)(less-comments)(bom)");
  for (const char* part : {"BEGIN", "#ifndef MSVC\r\n1 24", "\"Name\", IDC_STATIC", "\xEF\xBB"}) {
    EXPECT_FALSE(contains(plain, part)) << part;
    EXPECT_TRUE(contains(shaped, part)) << part;
  }
  for (const char* part : {"{", "//"}) {
    EXPECT_TRUE(contains(plain, part)) << part;
    EXPECT_FALSE(contains(shaped, part)) << part;
  }
  EXPECT_EQ(saved("(utf-16)"), utf16(plain));
  EXPECT_EQ(saved("(utf-16)(bom)"), "\xFF\xFE" + utf16(plain));
}

TEST_F(Script, LanguageMacrosSelectAmongSeparateFiles) {
  for (const uint16_t language : {uint16_t{0}, kEnglish, kGerman}) {
    set_string(set, language, 1, u"text");
  }
  EXPECT_FALSE(contains(saved("(sep-lang)"), "LANGUAGE_"));
  EXPECT_TRUE(contains(scratch.read("lang/de_DE.rc"), "STRINGTABLE"));
  EXPECT_TRUE(contains(saved("(sep-lang)(lang-macro)"),
                       "#ifdef LANGUAGE_EN_US\r\n#include \"lang/en_US.rc\""));
  tool("windres", {"--preprocessor=cpp", "-DLANGUAGE_EN_US", "a.rc", "a.res"});
  remove_matches(set, {.language = kGerman});
  EXPECT_EQ(load("a.res"), set);
}

TEST_F(Script, SideFilesGoBesideItOnlyInAnEmptyFolder) {
  set[{kRawData, 1, 0}] = "data";
  save("a", "(no-res-folder)");
  EXPECT_EQ(scratch.read("RCData_1.bin"), "data");
  EXPECT_EQ(load("a.rc"), set);
  EXPECT_TRUE(contains(failure_of([&] { save("b.rc", "(no-res-folder)"); }), "must be empty"));
  set.clear();
  EXPECT_TRUE(contains(failure_of([&] { save("b.rc"); }), "no resources"));
  set_string(set, 0, 1, u"needs no side file");
  saved("(no-res-folder)");
}

TEST_F(Script, BackupCoversTheHeaderAndTheFolders) {
  open_application();
  const std::string old = saved("(sep-lang)");
  set[{kManifest, 1, kGerman}] = "new";
  saved("(backup)");
  EXPECT_EQ(scratch.read("a.rc~"), old);
  EXPECT_EQ(scratch.read("res~/1031_Manifest_1.manifest"), "<assembly/>");
  EXPECT_TRUE(scratch.has("resource.h~") && scratch.has("lang~/en_US.rc"));
}

TEST_F(Script, AFailedSavePutsSideFilesBack) {
  set[{kRawData, 1, kEnglish}] = "old";
  saved("");
  const ResourceSet old = set;
  set = {{{kRawData, 1, kEnglish}, "new"}, {{kRawData, 2, kEnglish}, "more"}};
  scratch.write("lang", "a file where the folder should be");
  EXPECT_TRUE(contains(failure_of([&] { save("a.rc", "(sep-lang)"); }), "cannot write"));
  EXPECT_EQ(load("a.rc"), old);
  EXPECT_FALSE(scratch.has("res/1033_RCData_2.bin"));
}

TEST_F(Script, LoadsAsVisualStudioWritesIt) {
  scratch.write("Resource.h", utf16("\uFEFF#define IDS_A 1\r\n#define IDR_B 2\r\n"));
  scratch.write("res/Data.bin", "data");
  scratch.write("res/More.rc2", "IDR_B RCDATA \"RES\\\\data.bin\"\r\n");
  editor.load(scratch.write(
      "a.rc", utf16("\uFEFF#include \"resource.h\"\r\n#include \"winres.h\"\r\n"
                    "#pragma code_page(932)\r\nLANGUAGE LANG_JAPANESE, SUBLANG_DEFAULT\r\n"
                    "#ifdef APSTUDIO_INVOKED\r\n#include \"absent.h\"\r\n#endif\r\n"
                    "STRINGTABLE\r\nBEGIN\r\n  IDS_A \"メモ\"\r\n  2 L\"表\"\r\nEND\r\n"
                    "#include \"res\\more.rc2\"\r\n")));
  EXPECT_EQ(get_strings(set, kJapanese), (StringTable{{1, u"メモ"}, {2, u"表"}}));
  EXPECT_EQ((set[{kRawData, 2, kJapanese}]), "data");
  EXPECT_EQ(editor.constant("IDR_B"), 2U);
}

TEST_F(Script, IsReadAsWindows1252UnlessItIsUtf8) {
  for (const char* text : {"STRINGTABLE { 1 \"\xE9\x80\" }", "STRINGTABLE { 1 \"é€\" }"}) {
    editor.load(scratch.write("a.rc", text));
    EXPECT_EQ(get_string(set, std::nullopt, 1), u"é€");
  }
  editor.load(scratch.write("a.rc", "// Nothing yet.\n"));
  EXPECT_TRUE(set.empty());
}

TEST_F(Script, FileNamesStayText) {
  const std::string folder = "a b;$(touch ran)`touch ran`'\"&/";
  scratch.write(folder + "data.bin", "data");
  editor.load(scratch.write(folder + "-x $(touch ran);.rc", "1 RCDATA \"data.bin\"\n"));
  EXPECT_EQ(set, (ResourceSet{{{kRawData, 1, kEnglish}, "data"}}));
  EXPECT_FALSE(scratch.has(folder + "ran"));
}

TEST_F(Script, ErrorsNameTheFileAndLine) {
  scratch.write("part.rc", "\n\n1 MENU { oops }\n");
  EXPECT_TRUE(contains(failure_to_load("a.rc", "#include \"part.rc\"\n"), "part.rc:3: syntax"));
  EXPECT_TRUE(contains(failure_to_load("a.rc", "\n#include \"absent.h\"\n"), "a.rc:2:"));
  EXPECT_TRUE(contains(failure_to_load("a.rc", "1 ICON \"absent.ico\"\n"), "absent.ico"));
  EXPECT_TRUE(contains(failure_to_load("a.rc", "#include \"a.rc\"\n"), "nested"));
  EXPECT_TRUE(contains(failure_to_load("a.rc", "\nSTRINGTABLE { 1 2 }\n"), "a.rc:2:"));
}

TEST_F(Script, AMissingWindresIsNamedWithItsPackage) {
  const char* old_path = std::getenv("PATH");
  const std::string path = old_path != nullptr ? old_path : "";
  ::setenv("PATH", scratch.path().c_str(), 1);
  const std::string failure = failure_to_load("a.rc", "1 RCDATA { 1 }\n");
  ::setenv("PATH", path.c_str(), 1);
  EXPECT_TRUE(contains(failure, "binutils-mingw-w64-x86-64")) << failure;
}

TEST_F(Script, TheTextOfAnEntrySetsTheSameData) {
  open_application();
  set[{kRawData, 1, 0}] = words({0xFF00, 1}) + "odd";
  set[{named(u"Notes"), named(u"x"), 0}] = "two \"short\"\r\nlines\\";
  set[{kMenu, 9, 0}] = "not a menu";
  for (const Entry& entry : ResourceSet(set)) {
    const Key copy{entry.first.type, 999, 5};
    editor.set_text(copy, Editor::text_of(entry));
    EXPECT_EQ(set[copy], entry.second) << Editor::text_of(entry);
  }
}

}  // namespace
}  // namespace polyscript::resources
