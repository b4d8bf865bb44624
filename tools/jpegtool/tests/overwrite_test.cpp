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
                ExitsWith(1, "left as it is: another program has it open for writing"));
  }
  EXPECT_EQ(folder.read("ä b.jpg"), before);
}
#endif

TEST_F(Overwriting, OutDirKeepsAFileThatCannotBeAnEarlierResult) {
  ASSERT_THAT(run("mkdir in out"), Succeeds());
  folder.write("in/a.jpg", shot_by("Acme", "2020:01:01 10:00:00"));
  for (const auto& [other, cause] :
       {std::pair(test::photo(65, 48), "more pixels"),
        {shot_by("Other", "2020:01:01 10:00:00"), "a camera's Exif that the input lacks"},
        {shot_by("Acme", "2021:05:05 12:00:00"), "a camera's Exif that the input lacks"},
        {test::photo(64, 48).substr(0, 100), "cannot be read"},
        {folder.read("ä b.png"), "of another kind"}}) {
    for (const std::string command : {"encode --fit 20x20", "optimize"}) {
      folder.write("out/a.jpg", other);
      EXPECT_THAT(run("jpegtool " + command + " in --out-dir out"),
                  AllOf(ExitsWith(1, cause), ExitsWith(1, "--force replaces it")));
      EXPECT_EQ(folder.read("out/a.jpg"), other);
      EXPECT_THAT(run("jpegtool " + command + " in --out-dir out --force"),
                  ExitsWith(0, "(1 replaced)"));
    }
  }
  EXPECT_THAT(run(R"(cp "$DATA/example.png" out/a.png; jpegtool decode in --out-dir out)"),
              ExitsWith(1, "more pixels"));
  folder.write("ä b.jpg", test::photo(800, 600));
  EXPECT_THAT(run("jpegtool encode *.png --out-dir . --fit 100x100"), ExitsWith(1, "more pixels"));
}

TEST_F(Overwriting, OutDirReplacesAnEarlierResultWhateverItsOptions) {
  folder.write("a.jpg", shot_by("Acme", "2020:01:01 10:00:00"));
  for (const std::string command :
       {"encode", "decode", "decode --format bmp", "decode --format pam"})
    EXPECT_EQ(run("jpegtool " + command + " a.jpg --out-dir out").status, 0);
  for (const std::string command :
       {"encode --fit 9x --strip", "transform --rotate 90", "encode", "optimize", "decode --fit 9x",
        "decode", "decode --format bmp", "decode --format pam"}) {
    EXPECT_THAT(run("jpegtool " + command + " a.jpg --out-dir out"), ExitsWith(0, "(1 replaced)"));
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
