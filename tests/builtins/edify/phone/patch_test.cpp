#include "builtins/edify/phone/patch.h"

#include "builtins/edify/phone/compression.h"
#include "builtins/edify/phone/digest.h"
#include "builtins/edify/phone/errors.h"
#include "builtins/edify/phone/patch_calls.h"
#include "tests/builtins/edify/phone/workbench.h"

namespace polyscript::phone {
namespace {

class Patch : public Workbench {
 protected:
  const std::string before = noise(9000, 1);
  const std::string after = before.substr(5000) + noise(300, 2) + before.substr(0, 4000) + "end";

  // Raw deflate data by another implementation than the one under test.
  std::string gzip_body(const std::string& text) const {
    const std::string file = tool({"gzip", "-n"}, text);
    return file.substr(10, file.size() - 18);
  }

  std::string handmade_bsdiff(const std::string& steps, uint64_t size) const {
    const std::string control = tool({"bzip2"}, steps);
    const std::string data = tool({"bzip2"}, "\1\1\1\1");
    return "BSDIFF40" + little_endian(control.size()) + little_endian(data.size()) +
           little_endian(size) + control + data + data;
  }

  static std::string step(uint64_t add, uint64_t copy, uint64_t seek) {
    return little_endian(add) + little_endian(copy) + little_endian(seek);
  }

  // A literal, a plain and a deflated chunk. The source is `before` and then the deflated text.
  std::string imgdiff(const std::string& old_text, const std::string& new_text) const {
    const std::string plain = bsdiff(before, after);
    const uint64_t header_bytes = 12 + (8 + 4) + (4 + 24) + (4 + 60);
    std::string patch = "IMGDIFF2" + little_endian(3, 4);
    patch += little_endian(3, 4) + little_endian(4, 4) + "head";
    patch += little_endian(0, 4) + step(0, before.size(), header_bytes);
    patch += little_endian(2, 4) +
             step(before.size(), gzip_body(old_text).size(), header_bytes + plain.size()) +
             little_endian(old_text.size()) + little_endian(new_text.size());
    for (const int setting : {6, 8, -15, 8, 0}) {
      patch += little_endian(setting, 4);
    }
    return patch + plain + bsdiff(old_text, new_text);
  }

  const std::string old_text = "one two three, one two three, one two three";
  const std::string new_text = "one two four, one two four, one two three";
};

TEST_F(Patch, BsdiffReproducesTheTarget) {
  EXPECT_EQ(patched(before, bsdiff(before, after), after.size()), after);
  EXPECT_EQ(patched(after, bsdiff(after, before), before.size()), before);
}

TEST_F(Patch, ImgdiffJoinsItsThreeKindsOfChunk) {
  const std::string wanted = "head" + after + gzip_body(new_text);
  EXPECT_EQ(patched(before + gzip_body(old_text), imgdiff(old_text, new_text), wanted.size()),
            wanted);
}

TEST_F(Patch, PositionsOutsideTheSourceCountAsZeros) {
  const uint64_t back_two = uint64_t{1} << 63 | 2;
  EXPECT_EQ(patched("a", handmade_bsdiff(step(0, 0, back_two) + step(4, 0, 0), 4), 4), "\1\1b\1");
}

TEST_F(Patch, AbsurdClaimsAreRefused) {
  const auto refused = [&](const char* why, const std::string& steps, uint64_t size) {
    return fails_with(why, [&] { patched("abcd", handmade_bsdiff(steps, size), 4); });
  };
  EXPECT_TRUE(refused("claims a result", step(4, 0, 0), uint64_t{1} << 60));
  EXPECT_TRUE(refused("past the end", step(INT64_MAX, INT64_MAX, 0), 4));
  EXPECT_TRUE(refused("leaves the source", step(1, 0, INT64_MAX), 4));
  EXPECT_TRUE(refused("do not produce", std::string(24 * 100, '\0') + step(4, 0, 0), 4));
  EXPECT_TRUE(refused("gives 3 bytes", step(3, 0, 0), 3));
  EXPECT_TRUE(fails_with("too large", [] { patched("", "BSDIFF40", uint64_t{1} << 40); }));
  EXPECT_TRUE(fails_with("neither", [] { patched("", "PK\3\4", 1); }));
}

TEST_F(Patch, DamageGivesAFailureOrTheRightSize) {
  const std::string source = before + gzip_body(old_text);
  const std::string patch = imgdiff(old_text, new_text);
  const size_t size = 4 + after.size() + gzip_body(new_text).size();
  size_t refusals = 0;
  for (size_t index = 0; index < patch.size(); index += index < 160 ? 1 : 13) {
    std::string flipped = patch;
    flipped[index] = static_cast<char>(~flipped[index]);
    for (const std::string& damaged : {flipped, patch.substr(0, index)}) {
      try {
        EXPECT_EQ(patched(source, damaged, size).size(), size);
      } catch (const Failure&) {
        ++refusals;
      }
    }
  }
  EXPECT_GT(refusals, 300U);
}

TEST_F(Patch, FileIsPatchedOnceAndThenLeftAlone) {
  scratch.write("phone/app", before);
  int loads = 0;
  const std::string old_sha1 = sha1_of(before);
  const std::vector<PatchChoice> choices = {
      {"0000", [] { return "not this one"; }},
      {old_sha1, [&] { return ++loads, bsdiff(before, after); }}};
  apply_patch(phone, "/app", "-", sha1_of(after), after.size(), choices);
  apply_patch(phone, "/app", "-", sha1_of(after), after.size(), choices);
  EXPECT_EQ(scratch.read("phone/app"), after);
  EXPECT_EQ(loads, 1);
}

TEST_F(Patch, WrongResultChangesNothing) {
  scratch.write("phone/app", before);
  EXPECT_TRUE(fails_with("gives the SHA-1", [&] {
    apply_patch(phone, "/app", "-", sha1_of("other"), after.size(),
                {{sha1_of(before), [&] { return bsdiff(before, after); }}});
  }));
  EXPECT_EQ(scratch.read("phone/app"), before);
}

TEST_F(Patch, PartitionKeepsItsLength) {
  scratch.write("phone/dev/block/by-name/boot", before + "rest");
  const auto image = [](const std::string& bytes) {
    return "EMMC:boot:" + std::to_string(bytes.size()) + ":" + sha1_of(bytes);
  };
  EXPECT_EQ(partition_mismatch(phone, image(after), image(before)), "");
  patch_partition(phone, image(after), image(before), bsdiff(before, after));
  EXPECT_EQ(scratch.read("phone/dev/block/by-name/boot"),
            after + before.substr(after.size()) + "rest");
  EXPECT_EQ(partition_mismatch(phone, image(after), image(before)), "");
  EXPECT_NE(partition_mismatch(phone, image("x"), image(before)), "");
  EXPECT_THROW(partition_mismatch(phone, "/dev/block/by-name/boot", image(before)), Abort);
}

}  // namespace
}  // namespace polyscript::phone
