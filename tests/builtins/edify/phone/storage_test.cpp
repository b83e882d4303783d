#include <sys/stat.h>
#include <unistd.h>

#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/file_calls.h"
#include "builtins/edify/phone/image_calls.h"
#include "builtins/edify/phone/mounts.h"
#include "builtins/edify/phone/words.h"
#include "tests/builtins/edify/phone/workbench.h"

namespace polyscript::phone {
namespace {

// Every way out that a test tries leads to the scratch folder's own "outside".
class Confinement : public Workbench {
 protected:
  ~Confinement() override {
    EXPECT_EQ(scratch.read("outside/canary"), "alive");
    EXPECT_EQ(tool({"ls", "-A", "outside"}), "canary\n");
  }

  const std::string canary = scratch.write("outside/canary", "alive");
};

TEST_F(Confinement, DotsAndLinksEndAtTheRoot) {
  scratch.write("phone/outside/canary", "inner");
  make_link(phone, "../../../outside", "/a/up");
  EXPECT_EQ(phone.storage.read_file("/../outside/canary"), "inner");
  write_value(phone, "changed", "/a/up/canary");
  EXPECT_EQ(scratch.read("phone/outside/canary"), "changed");

  make_link(phone, canary, "/absolute");
  EXPECT_TRUE(fails_with("no file", [&] { phone.storage.read_file("/absolute"); }));
  EXPECT_TRUE(fails_with("cannot write", [&] { write_value(phone, "x", "/absolute"); }));
}

TEST_F(Confinement, RemovingAndFormattingDoNotFollowLinksOut) {
  scratch.write("phone/dev/block/by-name/system", "");
  for (const char* link : {"/data/out", "/system/out", "/point"}) {
    make_link(phone, scratch.path("outside"), link);
  }
  EXPECT_TRUE(delete_path(phone, "/data", true));
  format(phone, "ext4", "system", "/system");
  format(phone, "ext4", "system", "/point");
  EXPECT_TRUE(delete_path(phone, "/point/", true));
  EXPECT_EQ(tool({"ls", "-A", "phone/system"}), "");
}

TEST_F(Confinement, HardLinksAreBrokenBeforeWriting) {
  scratch.write("phone/dev/block/other", "");
  ASSERT_EQ(::link(canary.c_str(), scratch.path("phone/file").c_str()), 0);
  ASSERT_EQ(::link(canary.c_str(), scratch.path("phone/dev/block/boot").c_str()), 0);
  write_value(phone, "x", "/file");
  write_value(phone, "A", "/dev/block/boot");
  EXPECT_EQ(scratch.read("phone/file"), "x");
  EXPECT_EQ(scratch.read("phone/dev/block/boot"), "Alive");
}

TEST_F(Confinement, HostileEntryNamesStayInside) {
  scratch.write("zip/aa/aa/outside/canary", "from zip");
  tool({"sh", "-c", "cd zip && zip -qrD ../plain.zip aa"});
  std::string zip = scratch.read("plain.zip");
  for (size_t at = 0; (at = zip.find("aa/aa/", at)) != std::string::npos;) {
    zip.replace(at, 6, "/.././");
  }
  phone.package = Package::open(scratch.write("hostile.zip", zip));
  extract_folder(phone, "", "/");
  EXPECT_EQ(scratch.read("phone/outside/canary"), "from zip");
}

TEST_F(Confinement, PackageFolderDoesNotLeakThroughLinks) {
  ASSERT_EQ(::symlink(canary.c_str(), scratch.path("package/leak").c_str()), 0);
  EXPECT_FALSE(phone.package->find("leak"));
  EXPECT_FALSE(phone.package->find("../outside/canary"));
  EXPECT_FALSE(phone.package->find("/empty"));
  EXPECT_EQ(phone.package->names_starting_with(""), std::vector<std::string>{"empty"});
}

TEST_F(Confinement, SpecialFilesAreNeitherOpenedNorRemoved) {
  scratch.write("phone/dev/block/other", "");
  ASSERT_EQ(::mkfifo(scratch.path("phone/dev/block/pipe").c_str(), 0600), 0);
  EXPECT_TRUE(fails_with("refusing", [&] { wipe_device(phone, "/dev/block/pipe", 1); }));
  EXPECT_TRUE(fails_with("refusing", [&] { phone.storage.read_file("/dev/block/pipe"); }));
  EXPECT_FALSE(delete_path(phone, "/dev/block/pipe", false));
}

TEST_F(Confinement, NulDoesNotCutAName) {
  EXPECT_FALSE(delete_path(phone, std::string("/marker\0x", 9), false));
  EXPECT_TRUE(scratch.has("phone/marker"));
}

// Making a Root only opens the folder, so this is harmless whatever the outcome.
TEST(Root, RefusesTheHostsOwn) {
  for (const char* folder : {"/", "/tmp/..", "/dev", "/proc"}) {
    EXPECT_TRUE(fails_with("refusing", [&] { const Root root(folder); })) << folder;
  }
}

using Files = Workbench;

TEST_F(Files, LinkLoopIsAnError) {
  make_link(phone, "/b", "/a");
  make_link(phone, "a", "/b");
  EXPECT_TRUE(fails_with("levels of symbolic links", [&] { write_value(phone, "x", "/a"); }));
}

TEST_F(Files, RootIsNeverEmptied) {
  scratch.write("phone/dev/block/by-name/system", "");
  format(phone, "ext4", "system", "/tmp/..");
  EXPECT_FALSE(delete_path(phone, "/", true));
  EXPECT_TRUE(scratch.has("phone/marker"));
}

TEST_F(Files, NoWriteCreatesABlockDevice) {
  scratch.write("phone/dev/block/other", "");
  make_link(phone, "/dev/block", "/alias");
  EXPECT_TRUE(fails_with("no block device", [&] { write_value(phone, "x", "/dev/block/new"); }));
  EXPECT_TRUE(fails_with("no block device", [&] { write_value(phone, "x", "/alias/new"); }));
}

TEST_F(Files, DeviceIsKnownThroughItsLinks) {
  scratch.write("phone/dev/block/sda1", "");
  scratch.write("phone/data/file", "");
  make_link(phone, "../sda1", "/dev/block/by-name/userdata");
  mount(phone, "ext4", "/dev/block/sda1", "/data/");
  format(phone, "ext4", "userdata", "");
  EXPECT_FALSE(scratch.has("phone/data/file"));
}

TEST_F(Files, SparseWritesMatchAPlainBuffer) {
  scratch.write("phone/dev/block/disk", "");
  SparseFile file = phone.storage.device("/dev/block/disk").open_to_update();
  std::string model;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    const std::string dice = noise(4, seed);
    const auto roll = [&](size_t index) { return static_cast<unsigned char>(dice[index]); };
    const size_t offset = roll(0) * 301;
    const std::string bytes = std::string(roll(1) * 50, '\0') + noise(roll(2) % 3 * 2500, seed) +
                              std::string(roll(3) * 50 + 1, '\0');
    file.write(offset, bytes);
    model.resize(std::max(model.size(), offset + bytes.size()));
    model.replace(offset, bytes.size(), bytes);
    ASSERT_TRUE(scratch.read("phone/dev/block/disk") == model) << seed;
  }
}

class Zip : public Workbench {
 protected:
  std::string zipped(const char* option) const {
    scratch.write("data", text);
    tool({"zip", "-qX", option, "made.zip", "data"});
    return scratch.read("made.zip");
  }

  void open(const std::string& zip) { phone.package = Package::open(scratch.write("p.zip", zip)); }

  const std::string text = to_hex(noise(5000, 1));
};

TEST_F(Zip, Zip64IsRead) {
  const std::string zip = zipped("-fz");
  ASSERT_NE(zip.find("PK\6\6"), std::string::npos);
  open(zip);
  EXPECT_EQ(phone.package->read_entry("data"), text);
}

TEST_F(Zip, SignatureInTheCommentIsIgnored) {
  std::string zip = zipped("-6");
  const std::string comment = std::string("signed by SignApk\0", 18) + noise(1700, 2);
  open(zip.replace(zip.size() - 2, 2, little_endian(comment.size(), 2) + comment));
  EXPECT_EQ(phone.package->read_entry("data"), text);
}

TEST_F(Zip, DamagedEntryLeavesTheOldFile) {
  std::string zip = zipped("-0");
  zip[500] = '!';
  open(zip);
  scratch.write("phone/system/file", "old");
  EXPECT_TRUE(fails_with("damaged", [&] { extract_file(phone, "data", "/system/file"); }));
  EXPECT_EQ(scratch.read("phone/system/file"), "old");
  EXPECT_EQ(tool({"ls", "-A", "phone/system"}), "file\n");
}

TEST_F(Zip, FalseSizesAreRefused) {
  const std::string zip = zipped("-6");
  for (const uint64_t size : {uint64_t{0xFFFFFFF0}, uint64_t{100}, text.size() + 1}) {
    open(std::string(zip).replace(zip.rfind("PK\1\2") + 24, 4, little_endian(size, 4)));
    EXPECT_TRUE(fails_with("damaged", [&] { phone.package->read_entry("data"); })) << size;
  }
}

TEST_F(Zip, CutOffFileIsNamedAsSuch) {
  EXPECT_TRUE(fails_with("cut off", [&] { open(zipped("-6").substr(0, 900)); }));
}

TEST_F(Zip, NearMissIsSuggested) {
  open(zipped("-6"));
  EXPECT_TRUE(fails_with("it has 'data'", [&] { phone.package->read_entry("/Data"); }));
}

TEST(Printable, ControlCharactersCannotReachTheTerminal) {
  EXPECT_EQ(printable("é\x1B[2J\xFF\n\xC2\x9B"), "é\\x1b[2J\\xff\\n\\xc2\\x9b");
}

}  // namespace
}  // namespace polyscript::phone
