// The options for publishing a folder from a script: --json, --strict, --update, --dry-run, --dpi.
#include <map>

#include "codec/testing/photos.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Publish : public ToolTest {
 protected:
  void SetUp() override {
    ToolTest::SetUp();
    if (IsSkipped()) return;
    ASSERT_THAT(run("mkdir in; cp 'ä b.png' in/a.png; echo text >in/notes.txt"), Succeeds());
    folder.write("in/phone.jpg", test::phone_photo(6));
  }

  std::map<std::string, json> records(const std::string& arguments, int status) const {
    const RunResult result = run("jpegtool " + arguments + " --json");
    EXPECT_EQ(result.status, status) << result.err;
    std::map<std::string, json> by_input;
    for (const json& record : json_lines(result.out))
      EXPECT_TRUE(by_input.emplace(record["input"], record).second);
    return by_input;
  }
};

TEST_F(Publish, JsonHasOneRecordForEveryInput) {
  ASSERT_THAT(run(R"(: >in/empty.png; cp in/a.png in/twin.png; cp in/a.png in/twin.gif
                     printf '\377\n' >in/new.jxl)"),
              Succeeds());
  write_cut_jpeg("in/cut.jpg");
  auto all = records("encode in missing.png --out-dir web --fit 40", 1);
  EXPECT_EQ(all.size(), 9U);
  EXPECT_EQ(all["in/a.png"], json({{"input", "in/a.png"},
                                   {"output", "web/a.jpg"},
                                   {"status", "written"},
                                   {"width", 40},
                                   {"height", 29},
                                   {"bytes", folder.read("web/a.jpg").size()},
                                   {"warnings", json::array()},
                                   {"error", nullptr}}));
  EXPECT_EQ(all["in/empty.png"], json({{"input", "in/empty.png"},
                                       {"output", nullptr},
                                       {"status", "failed"},
                                       {"width", nullptr},
                                       {"height", nullptr},
                                       {"bytes", nullptr},
                                       {"warnings", json::array()},
                                       {"error", "in/empty.png: the file is empty"}}));
  EXPECT_THAT(all["in/phone.jpg"]["warnings"].dump(), HasSubstr("the Exif thumbnail was dropped"));
  EXPECT_THAT(all["in/cut.jpg"]["warnings"].dump(), HasSubstr("damaged"));
  for (const char* name : {"in/twin.png", "in/twin.gif", "missing.png"})
    EXPECT_EQ(all[name]["status"], "failed");
  for (const char* name : {"in/new.jxl", "in/notes.txt"}) EXPECT_EQ(all[name]["status"], "skipped");
}

TEST_F(Publish, ASecondRunDescribesWhatIsAlreadyThere) {
  json first = records("encode in --out-dir web", 0)["in/phone.jpg"];
  EXPECT_EQ(std::pair(first["width"], first["height"]), std::pair(json(300), json(400)));
  first["status"] = "unchanged";
  EXPECT_EQ(records("encode in --out-dir web", 0)["in/phone.jpg"], first);

  ASSERT_THAT(run("touch -d 2001-01-01 in/phone.jpg web/a.jpg"), Succeeds());
  auto updated = records("encode in --out-dir web --update", 0);
  first["status"] = "skipped";
  EXPECT_EQ(updated["in/phone.jpg"], first);
  EXPECT_EQ(updated["in/a.png"]["status"], "written");
}

TEST_F(Publish, ThePartialCopyOfADamagedFileIsNeverUpToDate) {
  const std::string line = "jpegtool encode in --out-dir web --fit 40 --update";
  write_cut_jpeg("in/cut.jpg");
  for (int time = 0; time < 2; ++time) EXPECT_THAT(run(line), ExitsWith(3, "cut.jpg: damaged"));
  EXPECT_THAT(run(line + " --strict"), ExitsWith(1, "cut.jpg"));
  // A file that is restored from a backup has the time of the damaged one.
  ASSERT_THAT(run("cp 'ä b.jpg' whole; touch -r in/cut.jpg whole; mv whole in/cut.jpg"),
              Succeeds());
  EXPECT_THAT(run(line), ExitsWith(0, "(1 replaced)"));
  EXPECT_THAT(run(line), ExitsWith(0, "3 skipped"));
}

TEST_F(Publish, EveryCommandThatWritesFilesHasJson) {
  for (const std::string command : {"decode", "optimize", "transform --flip h --trim"}) {
    const json record = records(command + " in --out-dir out --dry-run", 0)["in/phone.jpg"];
    EXPECT_EQ(record["status"], "written");
    EXPECT_EQ(record["height"], 400) << command;
  }
  EXPECT_FALSE(exists("out"));
  EXPECT_THAT(run("jpegtool encode in/a.png - --json"), ExitsWith(2, "name a file"));
}

TEST_F(Publish, InfoHasARecordForAFileThatItCannotRead) {
  const std::vector<json> all = json_lines(run("jpegtool info in/a.png in/phone.jpg --json").out);
  ASSERT_EQ(all.size(), 2U);
  EXPECT_EQ(all[0]["file"], "in/a.png");
  EXPECT_THAT(all[0]["error"].dump(), HasSubstr("PNG"));
}

TEST_F(Publish, StrictFailsOnASkippedPictureAndOnNoOtherFile) {
  EXPECT_THAT(run("jpegtool encode in --out-dir web --strict"), ExitsWith(0, "2 files written"));
  EXPECT_THAT(run("jpegtool encode in --out-dir web --strict --update"), ExitsWith(0, "2 skipped"));
  EXPECT_THAT(run("jpegtool optimize in --out-dir small --strict"),
              ExitsWith(1, "a.png: this is in PNG format"));
  folder.write("in/new.jxl", "\xFF\x0A");
  EXPECT_THAT(run("jpegtool encode in --out-dir web"), ExitsWith(0, "(1 JPEG XL)"));
  EXPECT_THAT(run("jpegtool encode in --out-dir web --strict"),
              ExitsWith(1, "new.jxl: this is in JPEG XL format"));
}

TEST_F(Publish, ADryRunReportsAFolderThatCannotBeWritten) {
  for (const std::string where :
       {"--out-dir in/notes.txt/web", "--out-dir /proc/no/web", "--out-dir /proc", "no/a.jpg"})
    EXPECT_THAT(run("jpegtool encode in/a.png --dry-run " + where), ExitsWith(1, "cannot write"))
        << where;
  EXPECT_EQ(records("encode in --out-dir /proc/web --dry-run", 1)["in/a.png"]["status"], "failed");
  EXPECT_THAT(run("jpegtool encode in --out-dir new/web/ --dry-run"),
              ExitsWith(0, "2 files would be written"));
  EXPECT_FALSE(exists("new"));
}

TEST_F(Publish, DpiSetsTheDensityOfAnyInput) {
  ASSERT_EQ(run("jpegtool encode in --out-dir web --dpi 300 --strip").status, 0);
  for (const char* name : {"web/a.jpg", "web/phone.jpg"}) {
    const Density density = picture(name).metadata.density.value_or(Density{});
    EXPECT_EQ(std::tuple(density.x, density.y, density.unit),
              std::tuple(300, 300, Density::Unit::inch));
  }
}

}  // namespace
}  // namespace huffjpeg::jpegtool
