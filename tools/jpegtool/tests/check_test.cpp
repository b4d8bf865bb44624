// jpegtool check.
#include <map>

#include "codec/testing/photos.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using testing::HasSubstr;
using testing::Pair;
using Check = ToolTest;

TEST_F(Check, AFolderOfWholeFilesPassesAndListsNothing) {
  const RunResult result =
      run(R"(cp -r "$DATA/jpeg" in; rm in/unsupported*; jpegtool check in 'ä b.jpg')");
  EXPECT_THAT(result, ExitsWith(0, " ok, 0 damaged, 0 unreadable"));
  EXPECT_EQ(result.out, "");
}

TEST_F(Check, EachKindOfDamageIsListed) {
  ASSERT_THAT(run(R"(mkdir -p in/sub; cp 'ä b.jpg' in/good; cp 'ä b.png' in; cp 'ä b.png' in/png.jpg
                     : >in/empty.JPG; head -c 9000 /dev/zero >in/sub/zeros.jpg; mkfifo in/pipe.jpg
                     cp "$DATA/jpeg/unsupported_arithmetic.jpg" in/rare.jpg; echo text >in/notes)"),
              Succeeds());
  write_cut_jpeg("in/cut.jpg");
  const std::string motion = test::camera_photo();
  const std::string hdr = test::phone_photo(1);
  folder.write("in/video.jpg", motion.substr(0, motion.size() - 30));
  folder.write("in/map.jpg", hdr.substr(0, hdr.size() - 300));
  folder.write("in/header.jpg", hdr.substr(0, 100));

  const RunResult result = run("jpegtool check in missing.jpg --json");
  EXPECT_THAT(result, ExitsWith(1, "1 ok, 6 damaged, 4 unreadable, 2 other files skipped"));
  std::map<std::string, std::string> statuses;
  for (const nlohmann::json& record : json_lines(result.out)) {
    statuses[record["file"]] = record["status"];
    EXPECT_EQ(record["warnings"].empty(), record["status"] == "ok") << record;
  }
  EXPECT_THAT(statuses, testing::UnorderedElementsAre(
                            Pair("in/good", "ok"), Pair("in/cut.jpg", "damaged"),
                            Pair("in/empty.JPG", "damaged"), Pair("in/sub/zeros.jpg", "damaged"),
                            Pair("in/video.jpg", "damaged"), Pair("in/map.jpg", "damaged"),
                            Pair("in/header.jpg", "damaged"), Pair("in/png.jpg", "unreadable"),
                            Pair("in/rare.jpg", "unreadable"), Pair("in/pipe.jpg", "unreadable"),
                            Pair("missing.jpg", "unreadable")));

  const std::string list = run("jpegtool check in").out;
  EXPECT_THAT(list, HasSubstr("in/sub/zeros.jpg: damaged: the file holds only zeros\n"));
  EXPECT_THAT(list, HasSubstr("in/map.jpg: damaged: the gain map or video"));
  EXPECT_THAT(list, testing::Not(HasSubstr("good")));
  EXPECT_EQ(run("jpegtool check in --threads 1").out, list);
}

TEST_F(Check, ANameCannotSteerTheTerminal) {
  folder.write("a\x1b[2J.jpg", "");
  EXPECT_EQ(run("jpegtool check .").out, "./a\\x1b[2J.jpg: damaged: the file is empty\n");
}

}  // namespace
}  // namespace huffjpeg::jpegtool
