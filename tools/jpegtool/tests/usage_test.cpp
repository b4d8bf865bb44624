// Tests of what all subcommands share: batches, pipes, guards against losing files, errors.
#include <fcntl.h>
#include <unistd.h>

#include <array>

#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Usage = ToolTest;

TEST_F(Usage, ManyFilesGoToAFolderWithAClosingLine) {
  ASSERT_THAT(run("cp 'ä b.png' 写真.PNG"), Succeeds());
  const RunResult encoded = run("jpegtool encode *.png *.PNG --out-dir 'wéb 1/new'");
  EXPECT_THAT(encoded, AllOf(ExitsWith(0, "2 files written"), ExitsWith(0, "saved")));
  EXPECT_THAT(encoded.err, Not(HasSubstr("\r")));
  EXPECT_THAT(folder.list("wéb 1/new"), ElementsAre("ä b.jpg", "写真.jpg"));
  EXPECT_THAT(run("jpegtool optimize w*/new/* --out-dir small"), ExitsWith(0, "2 files written"));
  EXPECT_THAT(run("jpegtool decode small/* --out-dir back"), ExitsWith(0, "2 files written"));
  EXPECT_EQ(pixels("back/写真.png"), pixels("wéb 1/new/ä b.jpg"));
}

TEST_F(Usage, OneBadFileDoesNotStopTheRestAndTheStatusShowsIt) {
  folder.write("0 bad.jpg", "text");
  write_cut_jpeg("1 cut.jpg");
  const RunResult result = run("jpegtool decode *.jpg --out-dir out --threads 1");
  EXPECT_THAT(result, ExitsWith(1, "0 bad.jpg: this is not a JPEG"));
  EXPECT_THAT(result.err, HasSubstr("2 files written (1 damaged), 1 failed"));
  EXPECT_THAT(folder.list("out"), ElementsAre("1 cut.png", "ä b.png"));
  EXPECT_EQ(run("jpegtool decode '1 cut.jpg' 'ä b.jpg' --out-dir out").status, 3);
}

TEST_F(Usage, ATerminalGetsAProgressBar) {
  const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
  if (terminal < 0) GTEST_SKIP() << "no pseudo-terminals here";
  ASSERT_TRUE(grantpt(terminal) == 0 && unlockpt(terminal) == 0);
  const std::string name = ptsname(terminal);
  EXPECT_THAT(run("cp 'ä b.png' c.png; jpegtool encode *.png --out-dir out 2>" + name), Succeeds());
  EXPECT_THAT(run("jpegtool encode c.png - >" + name), ExitsWith(2, "terminal"));
  std::string shown;
  std::array<char, 256> buffer{};
  for (ssize_t size = 0; (size = read(terminal, buffer.data(), buffer.size())) > 0;) {
    shown.append(buffer.data(), size);
  }
  close(terminal);
  EXPECT_THAT(shown, AllOf(HasSubstr("#...............] 1/2"), HasSubstr("\r2 files written")));
}

TEST_F(Usage, APatternThatMatchesTwoFilesNeverOverwritesTheSecond) {
  ASSERT_THAT(run(R"(cp "$DATA/jpeg/metadata.jpg" ö.jpg; cp 'ä b.png' ö.png)"), Succeeds());
  const std::string before = run("cksum *.*").out;
  for (const std::string command :
       {"encode *.png", "encode *.jpg", "decode *.jpg", "optimize *.jpg", "optimize \"$PWD\"/*.jpg",
        "transform --rotate 180 --trim *.jpg", "compare --html *.png", "huff pack *.png"}) {
    EXPECT_EQ(run("jpegtool " + command).status, 2) << command;
  }
  EXPECT_EQ(run("cksum *.*").out, before);
  EXPECT_THAT(run("jpegtool optimize *.jpg --force"), Succeeds());
  EXPECT_EQ(pixels("ö.jpg"), pixels("ä b.jpg"));
}

TEST_F(Usage, AnEarlierOutputIsReplacedWithoutFuss) {
  for (const std::string quality : {"10", "90"}) {
    EXPECT_THAT(run("jpegtool encode 'ä b.png' o.jpg --quality " + quality), Succeeds());
    EXPECT_THAT(run("jpegtool decode o.jpg o.png"), Succeeds());
    EXPECT_EQ(pixels("o.png"), pixels("o.jpg"));
  }
}

TEST_F(Usage, LossyWorkReplacesItsOwnInputOnlyWithForce) {
  const std::string before = folder.read("ä b.jpg");
  ASSERT_THAT(run("ln -s 'ä b.jpg' link.jpg"), Succeeds());
  for (const std::string output : {"'./ä b.jpg'", "link.jpg", "--out-dir ."}) {
    EXPECT_THAT(run("jpegtool encode 'ä b.jpg' " + output), ExitsWith(2, "--force"));
  }
  EXPECT_EQ(folder.read("ä b.jpg"), before);
  EXPECT_THAT(run("jpegtool encode 'ä b.jpg' 'ä b.jpg' --quality 20 --force"), Succeeds());
  EXPECT_LT(folder.read("ä b.jpg").size(), before.size());
}

TEST_F(Usage, AFullDiskLeavesTheOldFileAndNoPartialOne) {
  const std::string before = folder.read("ä b.jpg");
  EXPECT_THAT(run(R"(ulimit -f 2; jpegtool encode "$DATA/example.png" 'ä b.jpg')"),
              ExitsWith(1, "ä b.jpg: cannot write"));
  EXPECT_EQ(folder.read("ä b.jpg"), before);
  EXPECT_THAT(folder.list(), ElementsAre("ä b.jpg", "ä b.png"));
  if (!exists("/dev/full")) return;
  EXPECT_THAT(run("jpegtool encode 'ä b.png' /dev/full"), ExitsWith(1, "No space left"));
  EXPECT_THAT(run("jpegtool info 'ä b.jpg' >/dev/full"), ExitsWith(1, "No space left"));
}

TEST_F(Usage, PipesGiveWhatFilesGive) {
  ASSERT_THAT(run("jpegtool encode 'ä b.png' o.jpg && jpegtool decode o.jpg o.ppm"), Succeeds());
  const RunResult piped =
      run("cat 'ä b.png' | jpegtool encode - - | jpegtool optimize - - | jpegtool decode - -");
  EXPECT_THAT(piped, Succeeds());
  EXPECT_EQ(piped.out, folder.read("o.ppm"));
  EXPECT_EQ(run("printf x; jpegtool decode o.jpg /dev/stdout").out, "x" + folder.read("o.ppm"));
  EXPECT_THAT(run("jpegtool decode o.jpg - --format png").out, testing::StartsWith("\x89PNG"));
}

TEST_F(Usage, NamesThatLookLikeListsOrSubcommandsAreJustNames) {
  EXPECT_THAT(run("cp 'ä b.png' info && jpegtool encode info '[a,b]'"), Succeeds());
  EXPECT_THAT(run("jpegtool compare '[a,b]' '[a,b]' --html '[c]'"), Succeeds());
  EXPECT_THAT(folder.list(), ElementsAre("[a,b]", "[c]", "info", "ä b.jpg", "ä b.png"));
}

TEST_F(Usage, QuietHidesWarningsAndTheClosingLineButNotErrors) {
  const std::string batch = R"(decode "$DATA/jpeg/quirk_no_end_marker.jpg" --out-dir out)";
  EXPECT_THAT(run("jpegtool " + batch), ExitsWith(0, "warning"));
  EXPECT_THAT(run("jpegtool " + batch + " --quiet"), Succeeds());
  EXPECT_THAT(run("jpegtool --quiet " + batch), Succeeds());
  EXPECT_THAT(run("jpegtool encode nö.png o.jpg --quiet"), ExitsWith(1, "nö.png: cannot open"));
}

TEST_F(Usage, TheVersionNamesTheVectorTarget) {
  EXPECT_THAT(run("jpegtool --version").out,
              AllOf(HasSubstr(version()), HasSubstr(vector_target())));
}

TEST_F(Usage, BadUsageIsStatus2) {
  for (const std::string arguments : {"",
                                      "frobnicate",
                                      "huff",
                                      "encode",
                                      "encode a.png",
                                      "encode a b c",
                                      "encode a b --nope",
                                      "encode a b --quality 0",
                                      "encode a b --quality 101",
                                      "encode a b --quality 8x",
                                      "encode a b --effort max",
                                      "encode a b --target-size 0",
                                      "encode a b --target-size 5q",
                                      "encode a b --target-size 9k --quality 50",
                                      "encode a b --background '#12'",
                                      "encode a b --threads -1",
                                      "encode a b.webp",
                                      "encode a .",
                                      "encode - --out-dir d",
                                      "decode a b.xyz",
                                      "decode a b.png --scale 1/3",
                                      "decode a b.png --crop 0x5+0+0",
                                      "decode a b.png --crop 5x5+1",
                                      "decode a b.png --cmyk",
                                      "transform a b",
                                      "transform a b --rotate 45"}) {
    EXPECT_THAT(run("jpegtool " + arguments), ExitsWith(2, "--help")) << arguments;
  }
}

TEST_F(Usage, AMistypedWordGetsASuggestion) {
  for (const auto& [typed, meant] : {std::pair("encdoe a b", "'encode'"),
                                     {"optimise", "'optimize'"},
                                     {"huff explian", "'explain'"},
                                     {"--verison", "'--version'"},
                                     {"encode a b --qualty 80", "'--quality'"},
                                     {"encode --outdir=web", "'--out-dir'"},
                                     {"encode a b --prog", "'--progressive'"},
                                     {"encode a b -quality 80", "'--quality'"},
                                     {"encode -fit 800 a b", "'--fit'"},
                                     {"transform -rotate 90 a b", "'--rotate'"},
                                     {"optimize a -inplace", "'--in-place'"}}) {
    EXPECT_THAT(run(std::string("jpegtool ") + typed),
                ExitsWith(2, std::string("did you mean ") + meant));
  }
  EXPECT_THAT(run("jpegtool frobnicate"), ExitsWith(2, "unknown subcommand 'frobnicate'\n"));
}

TEST_F(Usage, ACommandThatIsNearlyRightIsPointedToWhatWasMeant) {
  EXPECT_THAT(run("jpegtool decode a.jpg b.jpg"), ExitsWith(2, "use 'jpegtool encode'"));
  EXPECT_THAT(run("jpegtool optimize a.jpg"), ExitsWith(2, "name an OUT, or give --in-place"));
  EXPECT_THAT(run("jpegtool encode a b --fit 200%"), ExitsWith(2, "never enlarges"));
  EXPECT_THAT(run("jpegtool huff explain --weights '0,25 0,5 0,25'"), ExitsWith(2, "with a point"));
  EXPECT_THAT(run("jpegtool huff explain --weights '0,25; 0,75'"), ExitsWith(2, "with a point"));
}

TEST_F(Usage, ValuesAreTakenAsPeopleTypeThem) {
  for (const auto& [typed, plain] :
       {std::pair("encode --fit 30", "encode --fit 30x30"),
        {"encode --fit 30px", "encode --fit 30x30"},
        {"encode --fit 50%", "encode --fit 31x"},
        {"decode --crop 20x40 --fit 25%", "decode --crop 20x40 --fit x10"},
        {"encode --subsampling 4:2:2", "encode --subsampling 422"},
        {"encode --effort Fast", "encode --effort fast"},
        {"transform --trim --rotate -90", "transform --trim --rotate 270"},
        {"transform --trim --flip horizontal", "transform --trim --flip h"},
        {"transform --trim --flip Vertical", "transform --trim --flip v"}}) {
    const RunResult result = run(std::string("jpegtool ") + typed + " 'ä b.jpg' -");
    EXPECT_EQ(result.status, 0) << typed;
    EXPECT_EQ(result.out, run(std::string("jpegtool ") + plain + " 'ä b.jpg' -").out) << typed;
  }
  EXPECT_THAT(run("jpegtool encode 'ä b.png' half.jpg --fit 50%"), Succeeds());
  EXPECT_EQ(size_of("half.jpg"), std::pair(31, 22));
}

TEST_F(Usage, InfoTakesManyFilesAndABadOneDoesNotStopTheRest) {
  folder.write("0 bad.jpg", "text");
  write_cut_jpeg("1 cut.jpg");
  const RunResult text = run("jpegtool info *.jpg");
  EXPECT_THAT(text, ExitsWith(1, "0 bad.jpg: not a JPEG"));
  EXPECT_THAT(text.out, AllOf(HasSubstr("1 cut.jpg\n"), HasSubstr("ä b.jpg\n")));
  const RunResult records = run("jpegtool info --json [1ä]*.jpg");
  EXPECT_EQ(records.status, 3);
  EXPECT_THAT(records.out, testing::MatchesRegex("\\{\"file\":\"1 cut[^\n]*\\}\n\\{[^\n]*\\}\n"));
}

TEST_F(Usage, ATargetSizeTellsItsQualityAndAdvisesWhenThatIsPoor) {
  const std::string encode = R"(jpegtool encode "$DATA/example.png" - --effort fast )";
  const std::string size = std::to_string(run(encode + "--quality 70").out.size() + 1);
  EXPECT_THAT(run(encode + "--target-size " + size),
              AllOf(ExitsWith(0, "note: the target size allows quality"),
                    testing::AnyOf(ExitsWith(0, "quality 70"), ExitsWith(0, "quality 69"))));
  const std::string least = std::to_string(run(encode + "--quality 2").out.size());
  EXPECT_THAT(run(encode + "--target-size " + least),
              ExitsWith(0, "fewer pixels would look better (--fit)"));
}

TEST_F(Usage, TheLongestSideCanBeFittedIntoOnePixel) {
  const std::vector<std::uint8_t> row(65535, 90);
  const auto jpeg = encode({row.data(), 65535, 1, 0, PixelFormat::gray});
  folder.write("long.jpg", std::string(files::text_of(*jpeg)));
  EXPECT_THAT(run("jpegtool decode long.jpg dot.png --scale 1/8 --fit 1x1"), Succeeds());
  EXPECT_EQ(pixels("dot.png"), std::string(1, 90));
}

TEST_F(Usage, EscapeCodesInArgumentsStayText) {
  for (const std::string arguments :
       {"info '\x1b[2J'", "'\x1b[2J'", "encode a b --effort '\x1b[2J'", "decode a '\x1b[2J'",
        "encode 'ä b.png' '\x1b[2J/o.jpg'"}) {
    EXPECT_THAT(run("jpegtool " + arguments).err,
                AllOf(HasSubstr("\\x1b[2J"), Not(HasSubstr("\x1b"))));
  }
}

}  // namespace
}  // namespace huffjpeg::jpegtool
