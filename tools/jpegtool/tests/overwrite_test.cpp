// Tests that the command replaces only what it may, and leaves nothing behind however it ends.
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "codec/testing/photos.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

class Overwriting : public ToolTest {
 protected:
  static std::string shot_by(const std::string& make, const std::string& time) {
    const test::TiffEntry own{.tag = 0x8769, .type = 4, .directory = {{0x9003, 2, time + '\0'}}};
    return test::photo(
        64, 48, test::exif_segment(test::TiffWriter().file({{0x010F, 2, make + '\0'}, own})));
  }

  // Starts jpegtool with its messages going to the file "log", and returns once it is reading from
  // the named pipe "pipe". It then waits there, so that no signal can come too late.
  int ending_by(int signal, std::vector<const char*> arguments) const {
    mkfifo(folder.path("pipe").c_str(), 0600);
    const pid_t child = fork();
    if (child == 0) {
      std::signal(SIGINT, SIG_DFL);
      dup2(open(folder.path("log").c_str(), O_WRONLY | O_CREAT, 0600), STDERR_FILENO);
      arguments.insert(arguments.begin(), "jpegtool");
      arguments.push_back(nullptr);
      if (chdir(folder.path().c_str()) == 0)
        execv(HUFFJPEG_JPEGTOOL, const_cast<char* const*>(arguments.data()));
      _exit(127);
    }
    const int pipe = open(folder.path("pipe").c_str(), O_WRONLY);
    const std::string more_than_it_holds(1 << 18, 'x');
    EXPECT_GT(write(pipe, more_than_it_holds.data(), more_than_it_holds.size()), 0);
    kill(child, signal);
    int status = 0;
    waitpid(child, &status, 0);
    close(pipe);
    return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  }
};

TEST_F(Overwriting, NoMessageGoesIntoAFileWhenAStandardStreamIsClosed) {
  const std::string odd = folder.read(HUFFJPEG_TESTDATA "/jpeg/quirk_no_end_marker.jpg");
  const std::string right = run(R"(jpegtool optimize "$DATA/jpeg/quirk_no_end_marker.jpg" -)").out;
  for (const std::string closed : {"2>&-", "2>&- >&-", "<&- >&- 2>&-"}) {
    for (int i = 0; i < 60; ++i) folder.write(std::to_string(i) + ".jpg", odd);
    EXPECT_THAT(run("jpegtool optimize [0-9]*.jpg --in-place --threads 8 " + closed), Succeeds());
    for (int i = 0; i < 60; ++i)
      ASSERT_EQ(folder.read(std::to_string(i) + ".jpg"), right) << closed;
  }
  EXPECT_THAT(run("jpegtool optimize 'ä b.jpg' - >&-"), ExitsWith(1, "cannot write"));
}

#ifdef __linux__
TEST_F(Overwriting, AFileThatIsStillBeingWrittenIsLeftAlone) {
  const std::string before = folder.read("ä b.jpg");
  for (const std::string command :
       {"optimize . --in-place", "transform 'ä b.jpg' './ä b.jpg' --crop 8x8",
        "encode 'ä b.jpg' 'ä b.jpg' --force"}) {
    EXPECT_THAT(run("exec 7>>'ä b.jpg'; jpegtool " + command + " 7>&-"),
                ExitsWith(1, "not replaced: another program has it open for writing"));
  }
  EXPECT_EQ(folder.read("ä b.jpg"), before);
}
#endif

TEST_F(Overwriting, OutDirReplacesAFileOnlyWhenAsked) {
  ASSERT_THAT(run("mkdir photos; cp 'ä b.jpg' photos/a.jpg"), Succeeds());
  ASSERT_THAT(run("jpegtool encode photos --out-dir web -q 20 --quiet"), Succeeds());
  const std::string original = folder.read("photos/a.jpg");
  for (const std::string command : {"encode", "optimize", "transform --crop 16x16"}) {
    const std::string swapped = "jpegtool " + command + " web --out-dir photos";
    folder.write("photos/a.jpg", original);
    EXPECT_THAT(run(swapped), ExitsWith(1, "--overwrite"));
    EXPECT_EQ(folder.read("photos/a.jpg"), original);
    for (const std::string option : {" --overwrite", " --update", " --force"}) {
      folder.write("photos/a.jpg", original);
      ASSERT_THAT(run("touch -d 2001-01-01 photos/a.jpg"), Succeeds());
      EXPECT_THAT(run(swapped + option), ExitsWith(0, "(1 replaced)"));
    }
  }
  EXPECT_THAT(run("jpegtool decode *.jpg --out-dir ."), ExitsWith(1, "ä b.png: not written"));
}

TEST_F(Overwriting, TheRightBytesAreNeverAConflict) {
  for (const std::string command : {"encode 'ä b.png' --out-dir out", "encode 'ä b.jpg' copy.jpg",
                                    "decode 'ä b.jpg' --out-dir out"}) {
    for (int time = 0; time < 2; ++time) EXPECT_EQ(run("jpegtool " + command).status, 0) << command;
  }
}

TEST_F(Overwriting, ATypedOutIsReplacedUnlessItIsAnotherPhotograph) {
  ASSERT_THAT(run("mkdir x m"), Succeeds());
  folder.write("x/a.jpg", shot_by("Acme", "2020:01:01 10:00:00"));
  for (const std::string options : {"", "-q 20", "--strip", "--fit 9x"})  // as from a Makefile
    EXPECT_EQ(run("jpegtool encode x/a.jpg m/a.jpg " + options).status, 0) << options;
  for (const std::string& other :
       {shot_by("Other", "2020:01:01 10:00:00"), shot_by("Acme", "2021:05:05 12:00:00")}) {
    for (const std::string command : {"encode x/a.jpg", "optimize x/a.jpg", "encode 'ä b.png'"}) {
      folder.write("m/a.jpg", other);
      EXPECT_THAT(run("jpegtool " + command + " m/a.jpg"), ExitsWith(2, "--force"));
      EXPECT_EQ(folder.read("m/a.jpg"), other);
      EXPECT_EQ(run("jpegtool " + command + " m/a.jpg --force").status, 0);
    }
  }
}

TEST_F(Overwriting, ARawFileVideoSidecarOrTextIsNotReplacedByAJpeg) {
  ASSERT_THAT(run("mkdir raw; cp 'ä b.jpg' a.JPG"), Succeeds());
  const std::string tiff = test::TiffWriter().file({{0x010F, 2, "Acme"}});
  for (const auto& [name, contents] :
       std::map<std::string, std::string>{{"a.NEF", tiff},
                                          {"raw/b.NEF", tiff},
                                          {"b.MOV", test::motion_video()},
                                          {"a.xmp", "<x/>"},
                                          {"notes.txt", "notes"},
                                          {"raw/README", "notes"}}) {
    for (const std::string command : {"jpegtool optimize a.JPG ", "jpegtool encode a.JPG "}) {
      folder.write(name, contents);
      EXPECT_THAT(run(command + name), ExitsWith(2, "--force"));
      EXPECT_EQ(folder.read(name), contents);
    }
  }
  EXPECT_THAT(run(": >b.tmp; jpegtool optimize a.JPG b.tmp"), Succeeds());  // as from mktemp
  EXPECT_THAT(run("for s in 1/2 1/4; do jpegtool decode a.JPG b --format ppm --scale $s; done"),
              Succeeds());
  EXPECT_THAT(run("jpegtool optimize a.JPG a.new; jpegtool optimize a.JPG a.new --progressive"),
              Succeeds());
  folder.write("c.jpg", shot_by("Acme", "2020:01:01 10:00:00"));
  EXPECT_THAT(run("jpegtool huff pack 'ä b.png' c.jpg"), ExitsWith(2, "another photograph"));
}

TEST_F(Overwriting, WorkInPlaceDropsNothingUnasked) {
  for (const std::string& jpeg : {test::photos_with_secrets().at("original in xmp"),
                                  test::photos_with_words().at("credentials")}) {
    for (const std::string command : {"a.jpg --in-place", "a.jpg a.jpg", "a.jpg ./a.jpg"}) {
      const std::string line = "jpegtool transform --crop 32x32 " + command;
      folder.write("a.jpg", jpeg);
      EXPECT_THAT(run(line), ExitsWith(1, "--force or --strip"));
      EXPECT_EQ(folder.read("a.jpg"), jpeg);
      for (const std::string option : {" --force", " --strip"}) {
        folder.write("a.jpg", jpeg);
        EXPECT_EQ(run(line + option).status, 0);
        EXPECT_EQ(size_of("a.jpg"), std::pair(32, 32));
      }
    }
  }
}

TEST_F(Overwriting, StrippingTheLocationInPlaceDropsAShortTrailerButNotALongOne) {
  const std::string line = "jpegtool optimize a.jpg --in-place --strip-location";
  for (const std::string& jpeg :
       {test::photo(64, 48), test::photo(64, 48) + test::motion_video()}) {
    folder.write("a.jpg", jpeg + test::kPlace);
    EXPECT_THAT(run(line), ExitsWith(0, "it could hold the location"));
    EXPECT_THAT(folder.read("a.jpg"), testing::Not(HasSubstr(test::kPlace)));
    const std::string with_sound = jpeg + "RIFF" + std::string(9000, 'x');
    folder.write("a.jpg", with_sound);
    EXPECT_THAT(run(line), ExitsWith(1, "it keeps its metadata"));
    EXPECT_EQ(folder.read("a.jpg"), with_sound);
  }
}

TEST_F(Overwriting, WhatIsLeftOfADamagedFileNeverReplacesOne) {
  write_cut_jpeg("cut.jpg");
  for (const std::string command :
       {"encode cut.jpg --out-dir out --overwrite", "encode cut.jpg out/cut.jpg --force",
        "decode cut.jpg --out-dir out --update"}) {
    ASSERT_THAT(run("rm -rf out; mkdir out"), Succeeds());
    EXPECT_EQ(run("jpegtool " + command).status, 3);
    const std::string name = "out/" + *folder.list("out").begin();
    folder.write(name, "the good one");
    EXPECT_THAT(run("touch -d 2001-01-01 out/*; jpegtool " + command), ExitsWith(1, "is damaged"));
    EXPECT_EQ(folder.read(name), "the good one");
  }
}

TEST_F(Overwriting, CtrlCLeavesNoPartialFile) {
  EXPECT_EQ(ending_by(SIGINT, {"huff", "pack", "pipe", "ö ut.huf"}), SIGINT);
  EXPECT_THAT(folder.list(), ElementsAre("log", "pipe", "ä b.jpg", "ä b.png"));
}

#ifdef O_TMPFILE
TEST_F(Overwriting, NeitherDoesSigkill) {
  const int nameless = open(folder.path().c_str(), O_WRONLY | O_TMPFILE, 0600);
  if (nameless < 0) GTEST_SKIP() << "this file system has no nameless files";
  close(nameless);
  EXPECT_EQ(ending_by(SIGKILL, {"huff", "pack", "pipe", "ö ut.huf"}), SIGKILL);
  EXPECT_THAT(folder.list(), ElementsAre("log", "pipe", "ä b.jpg", "ä b.png"));
}
#endif

TEST_F(Overwriting, CtrlCGivesTheTotalsSoFar) {
  EXPECT_EQ(ending_by(SIGINT, {"encode", "ä b.png", "pipe", "--out-dir", "out", "--threads", "1"}),
            SIGINT);
  EXPECT_THAT(folder.read("log"), HasSubstr("interrupted: 1 file written"));
  EXPECT_THAT(folder.list("out"), ElementsAre("ä b.jpg"));
}

}  // namespace
}  // namespace huffjpeg::jpegtool
