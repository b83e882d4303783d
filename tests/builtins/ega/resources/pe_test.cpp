#include <random>

#include "builtins/ega/resources/pe_file.h"
#include "builtins/ega/resources/pe_layout.h"
#include "tests/builtins/ega/resources/samples.h"

namespace polyscript::resources {
namespace {

using namespace pe;

// Code, an import, data that needs relocating, and debug information.
constexpr const char* kProgram = R"(
        .text
        .globl start, _start
start:
_start: call *CALLEE
        ret
        .data
        .dc.a start, table
table:  .ascii "precious data"
)";

uint32_t u32_at(std::string_view file, size_t offset) { return Reader(file, "", offset).u32(); }

// windres forgets them on the way from a PE file to a .res file.
ResourceSet without_languages(const ResourceSet& set) {
  ResourceSet result;
  for (const auto& [key, data] : set) {
    result[{key.type, key.name, 0}] = data;
  }
  return result;
}

// A linked program has .rsrc, then .reloc, then debug sections and a symbol table.
class LinkedProgram : public InScratch, public testing::WithParamInterface<const char*> {
 protected:
  void link(std::vector<std::string> options = {"resources.o"}) {
    target = GetParam();
    std::string source = kProgram;
    source.replace(source.find("CALLEE"), 6,
                   target == "i686" ? "__imp__ExitProcess" : "__imp_ExitProcess(%rip)");
    scratch.write("code.s", source);
    scratch.write("kernel.def", "LIBRARY kernel32.dll\nEXPORTS\nExitProcess\n");
    scratch.write("a.rc", "LANGUAGE 9, 1\nSTRINGTABLE { 1 \"One\" }\nOLD BLOB \"old.bin\"\n");
    scratch.write("old.bin", "obsolete" + std::string(9000, 'o'));
    tool("as", {"--gdwarf-2", "code.s", "-o", "code.o"});
    tool("dlltool", {"-d", "kernel.def", "-l", "kernel.a"});
    tool("windres", {"--preprocessor=cpp", "a.rc", "resources.o"});
    options.insert(options.end(), {"--dynamicbase", "--build-id", "-e", "_start", "-o", "a.exe",
                                   "code.o", "kernel.a"});
    tool("ld", options);
    base = scratch.read("a.exe");
  }

  // Everything that objdump knows apart from the resources and the sizes in the header.
  std::string rest_of(const std::string& name) const {
    std::string text = tool("objdump", {"-p", name});
    text = text.substr(text.find("There is an import table"));
    text = text.substr(0, text.find('\n', text.find("RSDS")));
    // The row of the debug directory ends in a file offset, which may move.
    text.erase(text.find('\n', text.find("CodeView")) - 8, 8);
    const std::string dump =
        tool("objdump", {"-s", "-t", "-j", ".text", "-j", ".data", "-j", ".idata", "-j", ".reloc",
                         "-j", ".debug_line", "-j", ".debug_info", name});
    return text + dump.substr(dump.find("SYMBOL TABLE"));
  }

  // Saves the edit of a.exe as b.exe, and checks it with the tools and by the loader's rules.
  std::string save_and_check() {
    EXPECT_TRUE(save("b.exe").empty());
    std::string file = scratch.read("b.exe");
    EXPECT_EQ(through_windres("b.exe"), without_languages(set));
    EXPECT_TRUE(contains(tool("objdump", {"-p", "b.exe"}), "ID: 0x000409"));
    EXPECT_EQ(read_pe(file), set);
    EXPECT_FALSE(contains(tool("objdump", {"-p", "b.exe"}), "orrupt"));
    EXPECT_EQ(rest_of("b.exe"), rest_of("a.exe"));
    const Layout layout(file);
    size_t address = align_up(layout.headers_size, layout.section_alignment);
    for (const Section& section : layout.sections) {
      EXPECT_EQ(section.address, address);
      EXPECT_EQ(section.raw_offset % layout.file_alignment, 0U);
      address += align_up(section.memory_size(), layout.section_alignment);
    }
    EXPECT_GE(layout.headers_size, layout.section_table_end);
    EXPECT_EQ(u32_at(file, layout.header + kImageSize), address);
    EXPECT_EQ(u32_at(file, layout.header + kChecksum), 0U);
    return file;
  }

  void open(const std::string& file) { editor.load(scratch.write("a.exe", file)); }
  void set_blob(size_t size) { set[{named(u"BLOB"), named(u"OLD"), kEnglish}].assign(size, 'n'); }

  std::string base;
};

TEST_P(LinkedProgram, KeepsEverythingElseAsResourcesShrinkAndGrow) {
  link();
  open(base + "trailing data");
  EXPECT_EQ(set, through_windres("a.rc"));
  const std::string rest = rest_of("a.exe");
  for (const char* part : {"ExitProcess", "Base Relocations", "RSDS", "precious", "table"}) {
    EXPECT_TRUE(contains(rest, part)) << part;
  }
  const size_t sections = Layout(base).sections.size();
  for (const size_t size : {1, 11000, 300000, 700001, 5}) {
    set_blob(size);
    const std::string file = save_and_check();
    EXPECT_TRUE(file.ends_with("trailing data"));
    EXPECT_FALSE(contains(file, "obsolete"));
    EXPECT_LT(file.size(), base.size() + size);
    EXPECT_EQ(Layout(file).sections.size(), sections + (size == 1 || size == 11000 ? 0 : 1));
  }
}

TEST_P(LinkedProgram, GainsResourcesWhenItHadNone) {
  link({});
  open(base);
  EXPECT_TRUE(set.empty());
  set_blob(100);
  save_and_check();
}

TEST_P(LinkedProgram, GrowsItsHeadersWhenTheSectionTableIsFull) {
  link();
  std::string file = base;
  for (size_t size = 1; Layout(file).section_table_end + 40 <= Layout(file).headers_size; ++size) {
    // A section that has lost its name is not reused.
    file.replace(file.find(".rsrc"), 5, ".kept");
    set_blob(size);
    file = write_pe(file, set).file;
  }
  open(file.replace(file.find(".rsrc"), 5, ".kept"));
  set_blob(500);
  EXPECT_GT(Layout(save_and_check()).headers_size, Layout(base).headers_size);
}

TEST_P(LinkedProgram, KeepsOffsetsEqualToAddressesUnderSmallAlignment) {
  link({"resources.o", "--file-alignment=2048", "--section-alignment=2048"});
  open(base);
  for (const size_t size : {1, 50000}) {
    set_blob(size);
    for (const Section& section : Layout(save_and_check()).sections) {
      EXPECT_EQ(section.raw_offset, section.address);
    }
  }
}

TEST_P(LinkedProgram, LeavesASharedSectionAndMovesBoundImports) {
  link();
  const Layout before(base);
  const size_t exports = before.directories[0].field;
  set_u32(base, exports, before.directories[kResources].address + 4000);
  base.replace(before.section_table_end, 5, "bound");
  set_u32(base, before.directories[kBoundImports].field, before.section_table_end);
  set_u32(base, before.directories[kBoundImports].field + 4, 5);
  set_blob(1);
  const std::string file = write_pe(base, set).file;
  EXPECT_EQ(read_pe(file), set);
  EXPECT_TRUE(contains(file, "obsolete"));
  EXPECT_EQ(file.substr(Layout(file).directories[kBoundImports].address, 5), "bound");
}

TEST_P(LinkedProgram, LosesItsSignatureOnlyToAnEdit) {
  link();
  std::string file = base + "payload";
  pad(file, 8);
  const size_t field = Layout(file).directories[kCertificates].field;
  set_u32(file, field, file.size());
  set_u32(file, field + 4, 16);
  open(file + words({16, 0, 0x200, 2}) + "SIGNED!!");
  EXPECT_TRUE(save("b.exe").empty());
  EXPECT_TRUE(scratch.read("b.exe").ends_with("SIGNED!!"));
  set_blob(20000);
  const std::vector<std::string> warnings = save("b.exe");
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_TRUE(contains(warnings[0], "signature"));
  const std::string saved = save_and_check();
  EXPECT_TRUE(saved.ends_with(file.substr(base.size())));
  EXPECT_EQ(Layout(saved).directories[kCertificates].size, 0U);
}

TEST_P(LinkedProgram, IsTheBaseWhenItIsTheDestination) {
  link();
  scratch.write("b.exe", base);
  set_blob(10);
  save_and_check();
}

TEST_P(LinkedProgram, IsRefusedOrRewrittenWhenDamaged) {
  link({"resources.o", "--strip-all"});
  const Layout layout(base);
  for (size_t size = 0; size < layout.end_of_sections_in_file(); size += 61) {
    EXPECT_THROW(read_pe(base.substr(0, size)), ResourceError) << size;
  }
  const size_t tree = layout.section_at(layout.directories[kResources].address)->raw_offset;
  set_blob(20000);
  std::mt19937 random(7);
  size_t rewritten = 0;
  for (int round = 0; round < 1500; ++round) {
    std::string file = base;
    file[round % 3 == 0 ? tree + random() % 200 : random() % layout.section_table_end] = random();
    std::string saved;
    failure_of([&] { read_pe(file); });
    if (failure_of([&] { saved = write_pe(file, set).file; }).empty()) {
      ASSERT_EQ(read_pe(saved), set) << round;
      ++rewritten;
    }
  }
  EXPECT_GT(rewritten, 1000U);
}

INSTANTIATE_TEST_SUITE_P(Pe, LinkedProgram, testing::Values("x86_64", "i686"));

using NewImage = InScratch;

TEST_F(NewImage, IsAProgramOrALibraryByItsExtension) {
  set = {{{kRawData, 1, 0}, "one"}, {{named(u"A"), named(u"B"), kGerman}, "two"}};
  Editor(editor).save(scratch.path("a.EXE"), "", nullptr);
  save("a.mui");
  EXPECT_FALSE(contains(tool("objdump", {"-p", "a.EXE"}), "\tDLL\n"));
  EXPECT_TRUE(contains(tool("objdump", {"-d", "a.EXE"}), "ret"));
  EXPECT_TRUE(contains(tool("objdump", {"-p", "a.mui"}), "\tDLL\n"));
  tool("windres", {"-J", "coff", "a.mui", "a.res"});
  EXPECT_EQ(load("a.res"), without_languages(set));
  EXPECT_EQ(load("a.EXE"), set);
}

// The library's tree begins at 0x200, and a directory with one row takes 24 bytes.
std::string refusal_with(size_t tree_offset, uint32_t value) {
  std::string file = write_pe(minimal_pe(false), {{{kRawData, 1, 0}, "one"}}).file;
  set_u32(file, 0x200 + tree_offset, value);
  return failure_of([&] { read_pe(file); });
}

TEST(MalformedTree, IsRefusedWithTheReason) {
  EXPECT_TRUE(contains(refusal_with(20, 0x80000000), "loops"));
  EXPECT_TRUE(contains(refusal_with(68, 0x80000000), "loops"));
  EXPECT_TRUE(contains(refusal_with(20, 72), "three levels"));
  EXPECT_TRUE(contains(refusal_with(12, 0xFFFFFFFF), "cut short"));
  EXPECT_TRUE(contains(refusal_with(16, 0xFFFFFFF0), "cut short"));
  EXPECT_TRUE(contains(refusal_with(76, 0xFFFFFFFF), "outside the file"));
}

TEST(MalformedTree, CannotUnfoldSharedDataIntoGigabytes) {
  ResourceSet set = {{{kRawData, 1, 0}, std::string(1 << 20, 'x')}};
  for (uint16_t language = 1; language < 2000; ++language) {
    set[{kRawData, 1, language}] = "y";
  }
  std::string file = write_pe(minimal_pe(false), set).file;
  const size_t first_target = 0x200 + 68;
  for (size_t row = 1; row < set.size(); ++row) {
    set_u32(file, first_target + 8 * row, u32_at(file, first_target));
  }
  EXPECT_TRUE(contains(failure_of([&] { read_pe(file); }), "far more"));
}

}  // namespace
}  // namespace polyscript::resources
