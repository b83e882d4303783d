// Whole packages, made by the zip, brotli and bsdiff programs and run by polyscript.
#include <fmt/core.h>

#include "builtins/edify/phone/digest.h"
#include "tests/builtins/edify/phone/workbench.h"

namespace polyscript::phone {
namespace {

constexpr const char* kScript = "package/META-INF/com/google/android/updater-script";
constexpr const char* kBinary = "package/META-INF/com/google/android/update-binary";
constexpr const char* kSystem = "phone/dev/block/by-name/system";
constexpr const char* kBoot = "phone/dev/block/by-name/boot";

testing::AssertionResult has(const std::string& text, std::string_view part) {
  if (text.find(part) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "'" << part << "' is not in:\n" << text;
}

testing::AssertionResult ends(const ProcessResult& result, int status, std::string_view message) {
  if (result.status != status) {
    return testing::AssertionFailure() << "status " << result.status << ":\n" << result.errors;
  }
  return has(result.errors, message);
}

class Packages : public Workbench {
 protected:
  void pack(const char* option = "-6") const {
    tool({"sh", "-c", "rm -f rom.zip && cd package && zip -qr $0 -n .patch.dat ../rom.zip .",
          option});
  }

  ProcessResult flash(std::vector<std::string> options = {}) const {
    options.emplace_back("rom.zip");
    return scratch.polyscript(std::move(options));
  }

  ProcessResult flash_script(std::string_view script, std::vector<std::string> options = {}) const {
    scratch.write(kScript, script);
    pack();
    return flash(std::move(options));
  }

  // The report without its layout.
  std::string report() const {
    std::string text = scratch.read("report.json");
    std::erase_if(text, [](char c) { return c == ' ' || c == '\n'; });
    return text;
  }
};

TEST_F(Packages, FullUpdateInstallsFromZip64) {
  const std::string image = noise(3 * kBlockBytes, 1);
  scratch.write("package/system.new.dat.br", tool({"brotli", "-c", "-q", "6"}, image));
  scratch.write("package/system.transfer.list", "4\n5\n0\n0\nnew 4,3,5,0,1\nzero 2,1,3\n");
  scratch.write("package/system.patch.dat", "");
  scratch.write("package/ops",
                "remove_all_groups\nadd_group g 0\nadd system g\nresize system 24576");
  scratch.write("package/boot.img", "kernel");
  scratch.write(kBoot, "0123456789");
  scratch.write(kScript, R"(
    assert(getprop(ro.product.device) == heron, update_dynamic_partitions(package_extract_file(ops)));
    block_image_update(map_partition(system), package_extract_file(system.transfer.list),
                       system.new.dat.br, system.patch.dat) || abort(failed);
    package_extract_file(boot.img, "/dev/block/by-name/boot");
    ui_print(done);)");
  pack("-fz");
  const ProcessResult result = flash({"--device", "phone", "--prop", "ro.product.device=heron"});
  EXPECT_TRUE(ends(result, 0, "/dev/block/mapper/system (5 blocks, 20.0 KiB)"));
  EXPECT_EQ(result.output, "done\n");
  EXPECT_TRUE(scratch.read("phone/dev/block/mapper/system") ==
              image.substr(2 * kBlockBytes) + blocks("00") + image.substr(0, 2 * kBlockBytes) +
                  blocks("0"));
  EXPECT_EQ(scratch.read(kBoot), "kernel6789");
}

TEST_F(Packages, IncrementalUpdateInstallsOnlyOnItsOwnBuild) {
  const std::string old_data = noise(2 * kBlockBytes, 1);
  const std::string new_data = "changed" + old_data.substr(0, old_data.size() - 7);
  const std::string patch = bsdiff(old_data, new_data);
  scratch.write("package/system.patch.dat", patch);
  scratch.write("package/system.new.dat", blocks("n"));
  scratch.write(
      "package/system.transfer.list",
      fmt::format("4\n4\n1\n1\nstash {0} 2,2,3\nbsdiff 0 {1} {2} {3} 2,1,3 2 2,0,2\n"
                  "move {0} 2,0,1 1 - {0}:2,0,1\nfree {0}\nnew 2,3,4\n",
                  sha1_of(blocks("s")), patch.size(), sha1_of(old_data), sha1_of(new_data)));
  scratch.write("package/boot.p", bsdiff("old kernel", "new kernel!"));
  scratch.write("package/app.p", bsdiff("old app", "new app"));
  scratch.write(kScript, fmt::format(R"(
    block_image_verify(system, package_extract_file(system.transfer.list), system.new.dat,
                       system.patch.dat) || abort("E1004: unexpected contents");
    assert(block_image_update(system, package_extract_file(system.transfer.list), system.new.dat,
                              system.patch.dat),
           patch_partition(EMMC:boot:11:{0}, EMMC:boot:10:{1}, package_extract_file(boot.p)),
           apply_patch(/app, /copy, {2}, 7, {3}, package_extract_file(app.p)),
           package_extract_file(app.p, /tmp/app.p),
           apply_patch(/app, "-", {2}, 7, {3}:/tmp/app.p));)",
                                     sha1_of("new kernel!"), sha1_of("old kernel"),
                                     sha1_of("new app"), sha1_of("old app")));
  pack();
  scratch.write(kBoot, "old kernel");
  scratch.write("phone/app", "old app");

  scratch.write(kSystem, blocks("xxs"));
  EXPECT_TRUE(ends(flash({"--device", "phone"}), 7, "line 6 of the transfer list (bsdiff)"));
  EXPECT_TRUE(scratch.read(kSystem) == blocks("xxs"));

  scratch.write(kSystem, old_data + blocks("s"));
  for (int run = 0; run < 2; ++run) {
    EXPECT_TRUE(ends(flash({"--device", "phone", "--strict"}), 0, "ran to its end"));
    EXPECT_TRUE(scratch.read(kSystem) == blocks("s") + new_data + blocks("n"));
    EXPECT_EQ(scratch.read(kBoot), "new kernel!");
    EXPECT_EQ(scratch.read("phone/app") + scratch.read("phone/copy"), "new appnew app");
  }
}

TEST_F(Packages, UnreadableZipIsStatus3) {
  scratch.write("rom.zip", "<html>Not found</html>");
  EXPECT_TRUE(ends(flash({"--report", "report.json"}), 3, "not a zip"));
  EXPECT_TRUE(has(report(), R"("status":3)"));
  EXPECT_TRUE(ends(scratch.polyscript({"--lang", "edify", "--package", "rom.zip", "-e", "x"}), 3,
                   "not a zip"));
}

TEST_F(Packages, PackageWithoutAScriptIsStatus4AndSaysWhatItIs) {
  pack();
  EXPECT_TRUE(ends(flash(), 4, "has no META-INF/com/google/android/updater-script"));
  scratch.write("package/rom/META-INF/com/google/android/updater-script", "x");
  pack();
  EXPECT_TRUE(ends(flash(), 4, "zip the folder's contents"));
  scratch.write("package/payload.bin", "CrAU");
  pack();
  EXPECT_TRUE(ends(flash(), 4, "A/B package"));
}

TEST_F(Packages, ScriptThatIsNotEdifyIsNamedAsSuch) {
  EXPECT_TRUE(ends(flash_script("#MAGISK"), 6, "placeholder"));
  EXPECT_TRUE(ends(flash_script("#!/sbin/sh\nOUT=$2\necho hi\n"), 6, "a shell script, not edify"));
  scratch.write(kBinary, "#!/sbin/sh\n");
  EXPECT_TRUE(ends(flash_script("# dummy\r\n"), 6, "placeholder"));
  EXPECT_TRUE(ends(flash_script("dummy;"), 0, "update-binary is a shell script"));
}

TEST_F(Packages, WindowsLineEndingsStopAPackage) {
  const ProcessResult result = flash_script("ui_print(a);\r\n", {"--report", "report.json"});
  EXPECT_TRUE(ends(result, 6, "save it with Unix line endings"));
  EXPECT_EQ(result.output, "");
  EXPECT_TRUE(has(report(), R"("status":6)"));
}

TEST_F(Packages, FunctionThatTheBundledUpdaterLacksIsPointedOut) {
  const char* script = "if \"\" then set_perm(0, 0, 0, /x); set_metadata(/x) endif";
  scratch.write(kBinary, "\177ELF package_extract_file set_metadata_recursive");
  const ProcessResult result = flash_script(script);
  EXPECT_TRUE(ends(result, 0, "set_perm: the package's update-binary seems to lack"));
  EXPECT_TRUE(has(result.errors, "Android 2.1 to 4.4"));
  EXPECT_FALSE(has(result.errors, "set_metadata:"));
}

TEST_F(Packages, AbortShowsItsConditionAndWhatThatRead) {
  const ProcessResult result = flash_script(
      "getprop(other);\ngetprop(a) == x ||\n  getprop(b) == x || abort(no);", {"--prop", "a=y"});
  EXPECT_TRUE(ends(result, 7, "getprop(a) == x || getprop(b) == x"));
  EXPECT_TRUE(has(result.errors, "the property a is 'y'"));
  EXPECT_TRUE(has(result.errors, "--prop b=VALUE"));
  EXPECT_FALSE(has(result.errors, "--prop other"));
}

TEST_F(Packages, ReportHoldsEachActionAndTheVerdict) {
  flash_script("symlink(\"a\\xff\", /l);\nrun_program(/x, y);\ngetprop(k) || abort(no);",
               {"--report", "report.json"});
  EXPECT_TRUE(has(
      report(), R"({"version":1,"script":"rom.zip","status":7,"error":{"message":"no","line":3,)"));
  EXPECT_TRUE(has(report(), R"("unset_properties":["k"])"));
  EXPECT_TRUE(has(
      report(), R"({"action":"link","function":"symlink","line":1,"subject":"/l","target":"a�"})"));
  EXPECT_TRUE(
      has(report(), R"("function":"run_program","line":2,"subject":"/x","arguments":["y"]})"));
}

TEST_F(Packages, ScriptThatLeavesThePhoneAloneGetsNoSummary) {
  const ProcessResult result =
      flash_script("ui_print(getprop(a)); set_progress(1)", {"--prop", "a=b"});
  EXPECT_EQ(result.output, "b\n");
  EXPECT_EQ(result.errors, "");
}

TEST_F(Packages, BadOptionsAreWrongUsage) {
  scratch.write(kScript, "x");
  pack();
  const std::string zip = scratch.read("rom.zip");
  EXPECT_TRUE(ends(flash({"--prop", "novalue"}), 2, "--prop"));
  EXPECT_TRUE(ends(flash({"--stub", "=1"}), 2, "--stub"));
  EXPECT_TRUE(ends(flash({"--props", "missing"}), 2, "missing"));
  EXPECT_TRUE(ends(flash({"--device", "missing"}), 2, "missing"));
  EXPECT_TRUE(ends(flash({"--package", "package"}), 2, "package itself"));
  EXPECT_TRUE(ends(flash({"--report", "./rom.zip"}), 2, "overwrite"));
  EXPECT_EQ(scratch.read("rom.zip"), zip);
  // Under --safe, and with a script that calls nothing, no harm could come of accepting it.
  EXPECT_TRUE(ends(flash({"--safe", "--device", "/"}), 2, "own root"));
}

TEST_F(Packages, SafeModeLeavesTheDeviceAlone) {
  EXPECT_TRUE(ends(flash_script("delete(/marker)", {"--safe", "--device", "phone"}), 7, "safe"));
  EXPECT_EQ(tool({"ls", "-A", "phone"}), "marker\n");
}

TEST_F(Packages, ThrowawayRootIsRemovedEvenAfterATimeLimit) {
  scratch.write(kScript, "range_sha1(system, \"2,0,16000000\")");
  pack();
  tool({"mkdir", "temporary"});
  const ProcessResult result = scratch.run(
      {"env", "TMPDIR=temporary", test::build_path("polyscript"), "--timeout", "0.2", "rom.zip"});
  EXPECT_TRUE(has(result.errors, "time limit"));
  EXPECT_EQ(tool({"ls", "-A", "temporary"}), "");
}

TEST_F(Packages, TerminalGetsABarThatMakesWayForText) {
  scratch.write(kScript,
                "show_progress(0.5, 0); set_progress(0.5); ui_print(half);"
                "show_progress(0.5, 0); set_progress(2)");
  pack();
  const std::string screen = tool({"env", "TERM=xterm", "BINARY=" + test::build_path("polyscript"),
                                   "script", "-qec", "\"$BINARY\" rom.zip", "screen"});
  EXPECT_TRUE(has(screen, "]  25%\r\x1B[Khalf\r\n"));
  EXPECT_TRUE(screen.ends_with("#] 100%\r\x1B[K")) << screen;
}

}  // namespace
}  // namespace polyscript::phone
