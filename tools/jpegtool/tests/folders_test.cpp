// Tests of folders as inputs, and of --in-place.
#include <unistd.h>

#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class Folders : public ToolTest {
 protected:
  void SetUp() override {
    ToolTest::SetUp();
    if (IsSkipped()) return;
    ASSERT_THAT(run(R"(mkdir -p in/ö/deep in/empty; cp 'ä b.png' in/a.png; cp 'ä b.jpg' in/ö/b.JPG
                       cp 'ä b.jpg' 'in/ö/deep/no extension'; echo notes >in/ö/notes.txt)"),
                Succeeds());
  }

  std::string tree(const std::string& name) const {
    return run("cd " + name + " && find . -type f | LC_ALL=C sort").out;
  }
  std::string sums() const { return run("find . -type f -exec cksum {} + | LC_ALL=C sort").out; }
};

TEST_F(Folders, TheTreeIsMirroredAndOtherFilesAreCounted) {
  EXPECT_THAT(run("jpegtool encode in/ --out-dir web"),
              ExitsWith(0, "3 files written, 1 other file skipped: "));
  EXPECT_EQ(tree("web"), "./a.jpg\n./ö/b.jpg\n./ö/deep/no extension.jpg\n");
  EXPECT_THAT(folder.list("web"), ElementsAre("a.jpg", "ö"));
  EXPECT_THAT(run("jpegtool decode in --out-dir pixels"),
              ExitsWith(0, "2 files written, 2 other files skipped (1 PNG)"));
  EXPECT_EQ(pixels("pixels/ö/b.png"), pixels("ä b.png"));
  EXPECT_THAT(run("jpegtool optimize in/empty --out-dir none"), ExitsWith(0, "0 files written"));
}

TEST_F(Folders, NeedSomewhereForTheResults) {
  for (const std::string command : {"encode in", "encode in web", "decode in web", "optimize in"})
    EXPECT_THAT(run("jpegtool " + command), ExitsWith(2, "in: this is a folder")) << command;
  EXPECT_THAT(run("jpegtool optimize in --in-place --out-dir web"), ExitsWith(2, "not both"));
  EXPECT_EQ(run("jpegtool encode in --in-place").status, 2);
}

TEST_F(Folders, AnEmptyNameForTheResultsReplacesNoInput) {
  const std::string before = sums();
  EXPECT_THAT(run("jpegtool encode in/a.png 'ä b.jpg' --out-dir ''"),
              ExitsWith(2, "expected the name of a folder"));
  EXPECT_EQ(sums(), before);
}

TEST_F(Folders, AnOutputWithNoExtensionIsKnownAgainInAnyFormat) {
  EXPECT_THAT(run(R"(for format in png ppm pgm pam png ppm pgm pam; do
                       jpegtool decode 'ä b.jpg' as-$format --format $format || exit; done)"),
              Succeeds());
}

TEST_F(Folders, OnlyWhatIsNamedAsAPictureAndIsNoneFails) {
  const RunResult result = run(R"(echo text >in/fake.jpg; echo fork >in/._a.png; mkfifo in/pipe
      echo 'P1 is a label' >in/labels; ln -s nowhere in/broken; jpegtool encode in --out-dir web)");
  EXPECT_THAT(result, ExitsWith(1, "3 files written, 1 failed, 4 other files skipped, 1 hidden"));
  EXPECT_THAT(result.err,
              AllOf(HasSubstr("fake.jpg: this is not a PNG, JPEG"), Not(HasSubstr("._a"))));
}

TEST_F(Folders, LinksToFilesAreFollowedAndLinksToFoldersAreNot) {
  EXPECT_THAT(run("ln -s .. in/up; ln -s '../ä b.jpg' in/c.jpg; ln -s in top;"
                  "jpegtool decode top --out-dir out"),
              ExitsWith(0, "3 files written"));
  EXPECT_EQ(tree("out"), "./c.png\n./ö/b.png\n./ö/deep/no extension.png\n");
}

TEST_F(Folders, RunningACommandAgainChangesNothing) {
  folder.write("in/turned.jpg", folder.read(HUFFJPEG_TESTDATA "/jpeg/metadata.jpg"));
  for (const std::string command :
       {"optimize in --in-place", "transform in --in-place --auto-orient --trim",
        "encode in --out-dir in/web --fit 40x --strip", "decode in --out-dir ./in/ö/../png/"}) {
    ASSERT_EQ(run("jpegtool " + command).status, 0) << command;
    const std::string once = sums();
    EXPECT_EQ(run("jpegtool " + command).status, 0) << command;
    EXPECT_EQ(sums(), once) << command;
  }
}

TEST_F(Folders, InPlaceWorksOnEachFileOnceHoweverOftenItIsNamed) {
  ASSERT_THAT(run("jpegtool transform 'ä b.jpg' once.jpg --rotate 180 --trim"), Succeeds());
  EXPECT_THAT(
      run("ln -s ö/b.JPG in/link.jpg;"
          "jpegtool transform in in/ö in/link.jpg ./in/ö/b.JPG --in-place --rotate 180 --trim"),
      ExitsWith(0, "2 files written"));
  EXPECT_EQ(folder.read("in/ö/b.JPG"), folder.read("once.jpg"));
  EXPECT_EQ(run("test -L in/link.jpg").status, 0);
  EXPECT_EQ(folder.read("in/a.png"), folder.read("ä b.png"));
}

TEST_F(Folders, InPlaceLeavesBackupsHiddenFoldersAndWhatLinksLeadTo) {
  ASSERT_THAT(run(R"(mkdir -p other/.git; ln -s '../ä b.jpg' other/link.jpg
      for name in a.jpg_original a.jpg.bak a.mjpeg .git/b.jpg; do cp 'ä b.jpg' other/$name; done)"),
              Succeeds());
  const std::string before = sums();
  EXPECT_THAT(run("jpegtool transform other --in-place --crop 16x16"),
              ExitsWith(0, "0 files written, 4 other files skipped (4 JPEG), 1 hidden"));
  EXPECT_EQ(sums(), before);
}

TEST_F(Folders, AMasterInTheInputIsNotReplacedByItsCopy) {
  ASSERT_THAT(run("cp 'ä b.png' in/ö/b.png"), Succeeds());
  EXPECT_THAT(run("jpegtool decode in --out-dir in"), ExitsWith(1, "b.png: not written"));
  EXPECT_EQ(folder.read("in/ö/b.png"), folder.read("ä b.png"));
}

TEST_F(Folders, BinsCachesAndHiddenNamesArePassedOverAndCountedUnlessNamed) {
  ASSERT_THAT(run(R"(for folder in .Trashes/501 .thumbnails '$RECYCLE.BIN' '$Recycle.Bin' @eaDir/a \
                         '#recycle' @Recycle __MACOSX LOST.DIR Trash/files Trash/info ö/.Trash-1000
                     do mkdir -p "in/$folder"; cp 'ä b.jpg' "in/$folder/x.jpg"; done
                     mkdir in/ö/Trash; cp 'ä b.jpg' in/ö/Trash/mine.jpg
                     cp 'ä b.jpg' in/.trashed-1700000000-x.jpg)"),
              Succeeds());
  EXPECT_THAT(run("jpegtool encode in --out-dir web --fit 1600x1600 --strip"),
              ExitsWith(0, "4 files written, 1 other file skipped, 12 hidden or deleted items"));
  EXPECT_EQ(tree("web"), "./a.jpg\n./ö/Trash/mine.jpg\n./ö/b.jpg\n./ö/deep/no extension.jpg\n");
  EXPECT_THAT(run("jpegtool encode in/.Trashes in/.trashed-* --out-dir found"),
              ExitsWith(0, "2 files written"));
}

TEST_F(Folders, StrippingInPlaceNamesEachPictureThatKeepsItsMetadata) {
  folder.write("in/phone.heic", std::string("\0\0\0\x18"
                                            "ftypheic",
                                            12));
  write_cut_jpeg("in/cut.jpg");
  const RunResult result = run(R"(mkdir in/.old; ln -s '../ä b.jpg' in/link.jpg
      for name in a.jpg_original b.jpg_large 'Photo 10.23.45' .old/c.jpg; do cp 'ä b.jpg' "in/$name"; done
      jpegtool optimize in --in-place --strip)");
  for (const std::string name : {"a.jpg_original", "b.jpg_large", "Photo 10.23.45", ".old/c.jpg",
                                 "a.png", "phone.heic", "link.jpg"}) {
    EXPECT_THAT(result.err, HasSubstr(name + ": warning: skipped, so it keeps its metadata"));
  }
  EXPECT_THAT(result, ExitsWith(1, "cut.jpg: warning: it keeps its metadata"));
  EXPECT_THAT(result.err, AllOf(HasSubstr("(1 HEIC, 4 JPEG, 1 PNG)"), Not(HasSubstr("notes.txt"))));
}

TEST_F(Folders, EveryClashOfNamesIsNamedAndTheRestIsDone) {
  const RunResult result =
      run("cp 'ä b.jpg' in/a.JPG; cp 'ä b.png' in/ö/b.png; jpegtool encode in --out-dir web");
  EXPECT_THAT(result, AllOf(ExitsWith(1, "both in/a.JPG and in/a.png"),
                            ExitsWith(1, "both in/ö/b.JPG and in/ö/b.png"),
                            ExitsWith(1, "Rename one"), ExitsWith(1, "1 file written, 4 failed")));
  EXPECT_EQ(tree("web"), "./ö/deep/no extension.jpg\n");
  EXPECT_THAT(run("jpegtool encode in/a.* --out-dir none"), ExitsWith(2, "both in/a.JPG and"));
  EXPECT_FALSE(exists("none"));
}

TEST_F(Folders, AnOutputThatIsAnotherInputIsNotWritten) {
  EXPECT_THAT(run("mkdir out; cp 'ä b.jpg' c.jpg; ln -s ../c.jpg 'out/ä b.jpg';"
                  "jpegtool encode 'ä b.png' c.jpg --out-dir out --force"),
              ExitsWith(1, "c.jpg: not replaced: it is an input"));
  EXPECT_THAT(run("jpegtool encode c.jpg --out-dir new/.."), ExitsWith(2, "its own input"));
  EXPECT_EQ(folder.read("c.jpg"), folder.read("ä b.jpg"));
}

TEST_F(Folders, ADryRunSaysWhatARunDoesAndChangesNothing) {
  for (const std::string command :
       {"encode in --out-dir web/new", "encode in --out-dir web/new --fit 9x --overwrite",
        "optimize in --in-place", "decode 'ä b.jpg' o.png",
        "transform in --in-place --rotate 180 --trim"}) {
    const std::string before = sums() + run("find .").out;
    const RunResult dry = run("jpegtool " + command + " --dry-run");
    EXPECT_EQ(sums() + run("find .").out, before) << command;
    EXPECT_THAT(dry.out, HasSubstr("b.")) << command;
    std::string told = dry.err;
    ASSERT_THAT(dry, ExitsWith(0, " would be written"));
    told.erase(told.find(" would be"), 9);
    EXPECT_THAT(told, testing::StartsWith(run("jpegtool " + command).err)) << command;
  }
}

TEST_F(Folders, SkipExistingDoesOnlyWhatIsMissing) {
  ASSERT_THAT(run("mkdir web; echo mine >web/a.jpg"), Succeeds());
  EXPECT_THAT(run("jpegtool encode in --out-dir web --skip-existing"),
              ExitsWith(0, "2 files written, 1 skipped"));
  EXPECT_THAT(run("jpegtool optimize 'ä b.jpg' web/a.jpg --skip-existing"),
              ExitsWith(0, "skipped"));
  EXPECT_EQ(folder.read("web/a.jpg"), "mine\n");
  EXPECT_EQ(run("jpegtool optimize in --in-place --skip-existing").status, 2);
}

TEST_F(Folders, TheClosingLineCountsWhatWasReplacedAndWhatWasLeft) {
  EXPECT_THAT(run("jpegtool optimize in/ö/deep --in-place"),
              ExitsWith(0, "1 file written (1 replaced)"));
  EXPECT_THAT(run("jpegtool optimize in/ö --in-place"),
              ExitsWith(0, "1 file written (1 replaced), 1 left unchanged"));
}

TEST_F(Folders, ATreeMayBe500FoldersDeep) {
  std::string path = "deep";
  for (int depth = 0; depth < 500; ++depth) {
    std::filesystem::create_directory(folder.path(path));
    folder.write(path + "/a.jpg", folder.read("ä b.jpg"));
    path += "/d";
  }
  EXPECT_THAT(run("jpegtool optimize deep --out-dir out"), ExitsWith(0, "500 files written"));
}

TEST_F(Folders, ABadFileOrFolderDoesNotStopTheRest) {
  folder.write("in/bad.jpg", "\xFF\xD8\xFF\xC0");
  EXPECT_THAT(run("jpegtool encode in --out-dir web"), ExitsWith(1, "3 files written, 1 failed"));
  EXPECT_THAT(
      run("rm in/bad.jpg; mkdir out; touch out/ö; jpegtool encode in --out-dir out"),
      AllOf(ExitsWith(1, "out/ö: cannot create"), ExitsWith(1, "1 file written, 2 failed")));
  if (geteuid() == 0) return;  // root can read any folder
  EXPECT_THAT(run("chmod 0 in/ö; jpegtool encode in --out-dir web; s=$?; chmod 700 in/ö; exit $s"),
              AllOf(ExitsWith(1, "in/ö: cannot read"), ExitsWith(1, "1 file written, 1 failed")));
}

}  // namespace
}  // namespace huffjpeg::jpegtool
