// What corpus cases cannot show: the files that a run leaves.
#include <gtest/gtest.h>

#include "builtins/ega/resources/pe_layout.h"
#include "core/engine/language.h"
#include "tests/support/scratch.h"

namespace polyscript {
namespace {

class EgaProgram : public testing::Test {
 protected:
  EgaProgram() { scratch.write("app.dll", library); }

  ProcessResult run(std::string_view program, std::string_view options) const {
    std::vector<std::string> arguments;
    for_each_word(options, [&](std::string_view word) { arguments.emplace_back(word); });
    arguments.push_back(scratch.write("program.ega", program));
    return scratch.polyscript(arguments);
  }

  const std::string library = read_file(test::source_path("corpus/ega/support/notepad.dll"));
  test::Scratch scratch;
};

TEST_F(EgaProgram, ResSaveHappensOnlyWithoutAnError) {
  constexpr const char* kInPlace = "--res-load app.dll --res-save app.dll";
  for (const char* program : {"RES_delete(6); div(1, 0);", "RES_delete(6"}) {
    EXPECT_EQ(run(program, kInPlace).status, 1);
    EXPECT_EQ(scratch.read("app.dll"), library);
  }
  EXPECT_EQ(run("RES_delete(6);", std::string("--check ") + kInPlace).status, 0);
  EXPECT_EQ(scratch.read("app.dll"), library);
  EXPECT_EQ(run("RES_delete(6); exit(); RES_delete();", kInPlace).status, 0);
  EXPECT_EQ(run("len(RES_search())", "--res-load app.dll").output, "6\n");
}

TEST_F(EgaProgram, RemovingASignatureWarnsAndUnderStrictSavesNothing) {
  using namespace resources;
  std::string file = library;
  const size_t field = pe::Layout(file).directories[pe::kCertificates].field;
  set_u32(file, field, file.size());
  set_u32(file, field + 4, 8);
  scratch.write("app.dll", file + "SIGNED!!");
  EXPECT_EQ(run("RES_delete(6);", "--strict --res-load app.dll --res-save out.dll").status, 1);
  EXPECT_FALSE(scratch.has("out.dll"));
  const ProcessResult result = run("RES_delete(6);", "--res-load app.dll --res-save out.dll");
  EXPECT_EQ(result.status, 0);
  EXPECT_NE(result.errors.find("warning: the edit makes the signature invalid"), std::string::npos);
  EXPECT_EQ(scratch.read("out.dll").find("SIGNED"), std::string::npos);
}

TEST_F(EgaProgram, ResourcesCountAgainstTheMemoryLimit) {
  const ProcessResult result = run(R"(set(data, "x"); for(i, 1, 20, set(data, cat(data, data)));
                                      for(i, 1, 200, RES_set_binary(10, i, 0, data));)",
                                   "--max-memory 64M");
  EXPECT_EQ(result.status, 1);
  EXPECT_NE(result.errors.find("memory"), std::string::npos) << result.errors;
}

}  // namespace
}  // namespace polyscript
