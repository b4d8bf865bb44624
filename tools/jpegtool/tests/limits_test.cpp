// Tests that the command's limits hold for everything in a file.
#include "codec/testing/photos.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

class LimitOptions : public ToolTest {
 protected:
  // 60 segments of 230 Huffman tables that no scan uses: 4 MB, with 3.5 million codes.
  void write_many_tables(const std::string& name) const {
    std::string table = "\x13" + std::string(7, '\0') + '\xFF' + std::string(8, '\0');
    for (int symbol = 0; symbol < 255; ++symbol) table += static_cast<char>(symbol);
    std::string segment = "\xFF\xC4" + test::TiffWriter().number(2 + 230 * table.size(), 2);
    for (int i = 0; i < 230; ++i) segment += table;
    std::string segments;
    for (int i = 0; i < 60; ++i) segments += segment;
    folder.write(name, test::photo(16, 16, segments));
  }
};

TEST_F(LimitOptions, AThumbnailThatIsPastALimitIsDroppedWithAWarning) {
  const test::TiffWriter tiff;
  const std::vector<std::uint8_t> flat(512 * 512);
  const std::string thumbnail(files::text_of(
      *encode({flat.data(), 512, 512, 0, PixelFormat::gray}, {.progressive = true})));
  folder.write(
      "a.jpg",
      test::photo(16, 16,
                  test::exif_segment(tiff.file({tiff.shorts(0x0112, {6})},
                                               {test::TiffWriter::pointer_to(0x0201, thumbnail),
                                                tiff.size_of(0x0202, thumbnail)}))));
  for (const std::string command : {"decode a.jpg o.png", "transform a.jpg - --auto-orient"}) {
    const std::string line = "jpegtool " + command;
    EXPECT_THAT(run(line), Succeeds());
    for (const std::string limit : {" --max-pixels 10k", " --max-scans 1", " --max-memory 1M"})
      EXPECT_THAT(run(line + limit), ExitsWith(0, "thumbnail was dropped"));
  }
}

TEST_F(LimitOptions, InfoCountsItsReportAgainstTheMemoryLimit) {
  write_many_tables("a.jpg");
  EXPECT_THAT(run("jpegtool info a.jpg --json --max-memory 100M"), Succeeds());
  EXPECT_THAT(run("jpegtool info a.jpg --json --tables --max-memory 100M"),
              ExitsWith(1, "the report needs"));
}

TEST_F(LimitOptions, RunningOutOfMemoryInAReportIsAnError) {
  if (HUFFJPEG_SANITIZED) GTEST_SKIP() << "a sanitizer needs more addresses than that";
  write_many_tables("a.jpg");
  for (const std::string kilobytes : {"100000", "150000", "220000", "300000"}) {
    const RunResult result =
        run("ulimit -v " + kilobytes + "; jpegtool info a.jpg --json --tables");
    EXPECT_THAT(result, ExitsWith(1, "out of memory"));
    EXPECT_THAT(result.out, testing::Not(testing::HasSubstr("segments")));
  }
}

}  // namespace
}  // namespace huffjpeg::jpegtool
