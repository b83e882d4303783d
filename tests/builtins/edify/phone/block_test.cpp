#include <fmt/core.h>
#include <sys/stat.h>

#include "builtins/edify/phone/block_update.h"
#include "builtins/edify/phone/digest.h"
#include "builtins/edify/phone/dynamic_partitions.h"
#include "builtins/edify/phone/words.h"
#include "tests/builtins/edify/phone/workbench.h"

namespace polyscript::phone {
namespace {

constexpr const char* kSystem = "phone/dev/block/by-name/system";

class Blocks : public Workbench {
 protected:
  Blocks() {
    scratch.write(kSystem, blocks("abcd"));
    scratch.write("package/new", blocks("XY"));
    scratch.write("package/patch", "");
  }

  void update(const std::string& list, const char* new_entry = "new", bool verify_only = false) {
    run_block_update(phone, {"system", list, new_entry, "patch", verify_only});
  }

  testing::AssertionResult refuses(const std::string& command, const char* why) {
    return fails_with(why, [&] { update("4\n1\n0\n0\n" + command + "\n"); });
  }

  bool holds(const char* fills) const { return scratch.read(kSystem) == blocks(fills); }
  static std::string sha1(const char* fills) { return sha1_of(blocks(fills)); }
};

TEST_F(Blocks, RangesAreFilledInTheOrderWritten) {
  update("4\n3\n0\n0\nnew 4,5,6,0,1\n\nzero 2,1,2\nerase 2,3,4");
  EXPECT_TRUE(holds("Y0c00X"));
  EXPECT_DOUBLE_EQ(progress.back(), 1);
}

TEST_F(Blocks, EachVersionHasItsOwnMove) {
  update("1\n2\nmove 2,0,2 2,1,3\n");
  EXPECT_TRUE(holds("aabd"));
  update("2\n2\n1\n1\nstash 7 2,3,4\nmove 2,2,4 2 2,2,3 2,1,2 7:2,0,1\nfree 7\nfree 8\n");
  EXPECT_TRUE(holds("aadb"));
  update("3\n1\n0\n0\nmove " + sha1("b") + " 2,0,1 1 2,3,4\n");
  EXPECT_TRUE(holds("badb"));
}

TEST_F(Blocks, PatchesMayComeInAnyOrder) {
  const std::string first = bsdiff(blocks("a"), blocks("P"));
  const std::string second = bsdiff(blocks("cd"), blocks("Q"));
  scratch.write("package/patch", first + second);
  const std::string list = fmt::format(
      "4\n2\n0\n0\nbsdiff {} {} {} {} 2,3,4 2 2,2,4\nbsdiff 0 {} {} {} 2,0,1 1 2,0,1\n",
      first.size(), second.size(), sha1("cd"), sha1("Q"), first.size(), sha1("a"), sha1("P"));
  update(list, "new", true);
  EXPECT_TRUE(holds("abcd"));
  update(list);
  update(list);
  EXPECT_TRUE(holds("PbcQ"));
}

TEST_F(Blocks, WrongPatchResultIsNotWritten) {
  const std::string patch = bsdiff(blocks("a"), blocks("P"));
  scratch.write("package/patch", patch);
  EXPECT_TRUE(
      refuses(fmt::format("bsdiff 0 {} {} {} 2,0,1 1 2,0,1", patch.size(), sha1("a"), sha1("Z")),
              "patch is wrong"));
  EXPECT_TRUE(holds("abcd"));
}

TEST_F(Blocks, CommandsBeforeABadLineStayWritten) {
  EXPECT_TRUE(refuses("new 2,0,1\nshuffle 2,0,1", "line 6 of the transfer list (shuffle)"));
  EXPECT_TRUE(holds("Xbcd"));
}

TEST_F(Blocks, BadCommandsSayWhatIsWrong) {
  const std::string move = "move " + sha1("z") + " 2,0,1 ";
  EXPECT_TRUE(refuses("zero 2,0,99999999999", "too large"));
  EXPECT_TRUE(refuses("zero 2,0,99999999999999999999999", "too large"));
  EXPECT_TRUE(refuses("zero 4,0,1", "announces 4"));
  EXPECT_TRUE(refuses("zero 2,1,1", "not above"));
  EXPECT_TRUE(refuses("zero 0", "pairs"));
  EXPECT_TRUE(refuses("zero 2,0,1\r", "Windows line endings"));
  EXPECT_TRUE(refuses("new", "missing"));
  EXPECT_TRUE(refuses("new 2,0,3", "runs out"));
  EXPECT_TRUE(refuses("abort", "stop here"));
  EXPECT_TRUE(refuses("stash x 2,0,9999999", "too large"));
  EXPECT_TRUE(refuses(move + "4503599627370497 - x:2,0,1", "too large"));
  EXPECT_TRUE(refuses(move + "1 2,0,2", "reads 2 blocks to fill 1"));
  EXPECT_TRUE(refuses(move + "1 2,0,1 2,1,2", "do not fit"));
  EXPECT_TRUE(refuses(move + "1 - x:2,0,1", "no stash 'x'"));
  EXPECT_TRUE(refuses(move + "1 2,1,2", "does not hold the build"));
  EXPECT_TRUE(refuses("bsdiff 5 9 " + sha1("d") + " x 2,0,1 1 2,3,4", "lies outside"));
  EXPECT_TRUE(fails_with("version 5", [&] { update("5\n1\n0\n0\n"); }));
  EXPECT_TRUE(fails_with("no stashes", [&] { update("1\n1\nstash 0 2,0,1\n"); }));
}

TEST_F(Blocks, TotalOfZeroRunsNothing) {
  update("4\n0\n0\n0\nzero 2,0,4\n");
  EXPECT_TRUE(holds("abcd"));
}

TEST_F(Blocks, BrotliImageIsStreamedAndStaysSparse) {
  const std::string image =
      noise(100 * kBlockBytes, 3) + blocks(std::string(1900, '0')) + blocks("e");
  const std::string packed = tool({"brotli", "-c", "-q", "2"}, image);
  scratch.write("package/new.br", packed);
  const std::string list = "4\n2001\n0\n0\nnew 2,0,70\nnew 2,70,2001\n";
  update(list, "new.br");
  EXPECT_TRUE(scratch.read(kSystem) == image);
  struct stat status {};
  ASSERT_EQ(::stat(scratch.path(kSystem).c_str(), &status), 0);
  EXPECT_LT(status.st_blocks * 512, status.st_size / 4);

  scratch.write("package/cut.br", packed.substr(0, packed.size() / 2));
  EXPECT_TRUE(fails_with("cut off", [&] { update(list, "cut.br"); }));
  scratch.write("package/bad.br", "\x11 not Brotli");
  EXPECT_TRUE(fails_with("damaged", [&] { update(list, "bad.br"); }));
}

TEST_F(Blocks, HashTreeIsStoredTopLevelFirst) {
  const auto salted_sha256 = [&](const std::string& block) {
    return from_hex(tool({"sha256sum"}, "\xAB\xCD" + block).substr(0, 64)).value_or("");
  };
  const auto padded = [](std::string level) { return level.append(kBlockBytes - level.size(), 0); };
  scratch.write(kSystem, blocks(std::string(129, 'a')));
  const std::string leaf = salted_sha256(blocks("a"));
  std::string full;
  while (full.size() < kBlockBytes) {
    full += leaf;
  }
  const std::string top = padded(salted_sha256(full) + salted_sha256(padded(leaf)));
  const std::string command = "compute_hash_tree 2,129,132 2,0,129 sha256 abcd ";
  EXPECT_TRUE(refuses(command + "00", "root hash"));
  update("4\n3\n0\n0\n" + command + to_hex(salted_sha256(top)));
  EXPECT_TRUE(scratch.read(kSystem).substr(129 * kBlockBytes) == top + full + padded(leaf));
}

class DynamicPartitions : public Workbench {
 protected:
  DynamicPartitions() { scratch.write("phone/dev/block/mapper/old", "0123456789"); }

  std::string contents(const std::string& name) {
    return scratch.read("phone" + map_partition(phone, name));
  }

  testing::AssertionResult refuses(const char* operations, const char* why) {
    return fails_with(why, [&] { update_dynamic_partitions(phone, operations); });
  }
};

TEST_F(DynamicPartitions, ShrinkingLosesBytesForGood) {
  update_dynamic_partitions(phone, "resize old 2\n  resize old 4 # again\r\n");
  EXPECT_EQ(contents("old"), std::string("01\0\0", 4));
  update_dynamic_partitions(phone, "remove old\nadd old any\nresize old 1");
  EXPECT_EQ(contents("old"), std::string(1, '\0'));
}

TEST_F(DynamicPartitions, GroupsLastForTheRun) {
  update_dynamic_partitions(phone, "add_group small 12\nmove old small\nadd new small");
  EXPECT_TRUE(refuses("resize new 3", "limit is 12"));
  EXPECT_TRUE(refuses("remove_group small", "still holds"));
  update_dynamic_partitions(phone, "resize_group small 13\nresize new 3");
  EXPECT_EQ(contents("new").size(), 3U);
}

TEST_F(DynamicPartitions, FailingListChangesNothing) {
  EXPECT_TRUE(refuses("remove_all_groups\nadd system main", "no group 'main'"));
  EXPECT_TRUE(refuses("remove old\nresize old 1", "no partition 'old'"));
  EXPECT_TRUE(refuses("add old main", "exists already"));
  EXPECT_TRUE(refuses("add_group a 0\nadd_group a 0", "exists already"));
  EXPECT_TRUE(refuses("add ../escape main", "not a valid name"));
  EXPECT_TRUE(refuses("resize old 999999999999999", "too large"));
  EXPECT_TRUE(refuses("resize  old 1", "takes 2 operands"));
  EXPECT_TRUE(refuses("grow old", "no such operation"));
  EXPECT_EQ(contents("old"), "0123456789");
}

}  // namespace
}  // namespace polyscript::phone
