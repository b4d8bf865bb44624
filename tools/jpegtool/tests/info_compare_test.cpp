// Tests of info and compare.
#include <cmath>
#include <nlohmann/json.hpp>

#include "codec/testing/turbo.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using nlohmann::json;
using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class InfoAndCompare : public ToolTest {
 protected:
  json query(const std::string& arguments) const {
    return json::parse(run("jpegtool " + arguments + " --json").out);
  }

  void write_with_libjpeg(const std::string& name, const turbo::EncodeSettings& settings) const {
    const auto jpeg = turbo::encode(picture("ä b.png").view, settings);
    folder.write(name, std::string(files::text_of(*jpeg)));
  }

  json report_data(const std::string& name) const {
    const std::string page = folder.read(name);
    const std::size_t start = page.find('{', page.find("application/json"));
    return json::parse(page.substr(start, page.find("</script>", start) - start));
  }
};

TEST_F(InfoAndCompare, InfoDescribesAFileAndAccountsForEveryByte) {
  write_with_libjpeg("ö.jpg", {.quality = 73, .sampling = {{2, 1}}, .progressive = true});
  const json info = query("info ö.jpg");
  const json expected = {
      {"file", "ö.jpg"},        {"width", 61},   {"height", 44},    {"process", "progressive"},
      {"subsampling", "4:2:2"}, {"quality", 73}, {"damaged", false}};
  for (const auto& item : expected.items()) EXPECT_EQ(info.at(item.key()), item.value());
  std::size_t bytes = 0;
  int scans = 0;
  for (const json& segment : info.at("segments")) {
    bytes += segment.at("bytes").get<std::size_t>();
    scans += segment.at("name") == "SOS" ? 1 : 0;
  }
  EXPECT_EQ(bytes, folder.read("ö.jpg").size());
  EXPECT_EQ(scans, 10);  // libjpeg's own progression
  EXPECT_THAT(run("jpegtool info ö.jpg").out, ContainsRegex("Subsampling +4:2:2\nQuality +73\n"));
}

TEST_F(InfoAndCompare, InfoRecognizesOurOwnQuality) {
  ASSERT_THAT(run("jpegtool encode 'ä b.png' o.jpg --quality 60"), Succeeds());
  EXPECT_NEAR(query("info o.jpg").at("quality").get<int>(), 60, 3);
}

TEST_F(InfoAndCompare, TablesShowTheStandardsCodesAndWhatOptimalOnesSave) {
  write_with_libjpeg("standard.jpg", {.quality = 50});
  write_with_libjpeg("optimal.jpg", {.quality = 50, .optimize = true});
  const std::string text = run("jpegtool info standard.jpg --tables").out;
  EXPECT_THAT(text, ContainsRegex("16 +11 +10 +16 +24 +40 +51 +61\n"));     // T.81 table K.1
  EXPECT_THAT(text, ContainsRegex("0x00 +4 +1010 +[0-9]+ +end of block"));  // table K.5
  const json standard = query("info standard.jpg --tables").at("huffman_tables");
  const json optimal = query("info optimal.jpg --tables").at("huffman_tables");
  ASSERT_EQ(standard.size(), 4U);
  for (std::size_t i = 0; i < standard.size(); ++i) {
    EXPECT_EQ(standard[i].at("optimal_bits"), optimal[i].at("bits"));
  }
}

TEST_F(InfoAndCompare, InfoOnADamagedFileIsStatus3) {
  write_cut_jpeg("cut.jpg");
  const RunResult result = run("jpegtool info cut.jpg");
  EXPECT_EQ(result.status, 3);
  EXPECT_THAT(result.out, HasSubstr("Warning"));
}

TEST_F(InfoAndCompare, TwoPicturesGiveTheirDifference) {
  folder.write("a.pgm", "P2 2 1 255 100 100");
  folder.write("b.ppm", "P3 2 1 255 110 110 110 110 110 110");
  const json found = query("compare a.pgm b.ppm");
  EXPECT_EQ(found.at("max_difference"), 10);
  EXPECT_NEAR(found.at("psnr").get<double>(), 20 * std::log10(25.5), 1e-9);
  // Flat pictures leave only SSIM's term for the means.
  EXPECT_NEAR(found.at("ssim").get<double>(), (22000 + 6.5025) / (22100 + 6.5025), 1e-9);
  EXPECT_TRUE(query("compare 'ä b.png' 'ä b.jpg'").at("psnr").is_null());
  EXPECT_THAT(run("jpegtool compare a.pgm 'ä b.png'"), ExitsWith(1, "2x1, but ä b.png is 61x44"));
}

TEST_F(InfoAndCompare, AJpegRacesTheDecoders) {
  const json found = query("compare 'ä b.jpg'");
  EXPECT_GT(found.at("psnr"), 40);
  EXPECT_GT(found.at("max_difference"), 0);  // stb's arithmetic is approximate
  EXPECT_TRUE(found.at("huffjpeg").contains("milliseconds") &&
              found.at("stb").contains("milliseconds"));
  EXPECT_TRUE(query(R"(compare "$DATA/jpeg/quirk_height_in_dnl.jpg")").at("stb").contains("error"));
}

TEST_F(InfoAndCompare, ASourceRacesTheEncoders) {
  ASSERT_THAT(run("jpegtool encode 'ä b.png' o.jpg --quality 70"), Succeeds());
  const json found = query("compare 'ä b.png' --quality 70");
  EXPECT_EQ(found.at("huffjpeg").at("bytes"), folder.read("o.jpg").size());
  EXPECT_EQ(found.at("huffjpeg").at("psnr"), query("compare 'ä b.png' o.jpg").at("psnr"));
  EXPECT_GT(found.at("stb").at("psnr"), 20);
}

TEST_F(InfoAndCompare, TheReportHoldsPairsOfEqualSizeAndLoadsNothing) {
  ASSERT_THAT(run("jpegtool compare 'ä b.png' --html 'ré port.html'"), Succeeds());
  const json data = report_data("ré port.html");
  ASSERT_EQ(data.at("levels").size(), 4U);
  for (const json& level : data.at("levels")) {
    EXPECT_LE(level.at("versions")[0].at("bytes"), level.at("versions")[1].at("bytes"));
  }
  const std::string url = data.at("source").at("url");
  folder.write("base64", url.substr(url.find(',') + 1));
  ASSERT_THAT(run("base64 -d <base64 >embedded.png"), Succeeds());
  EXPECT_EQ(pixels("embedded.png"), pixels("ä b.png"));
  EXPECT_THAT(folder.read("ré port.html"),
              AllOf(HasSubstr("default-src 'none'"), Not(HasSubstr(" src="))));
}

TEST_F(InfoAndCompare, MarkupAndEscapeCodesInANameOrCommentStayText) {
  const std::string name = "<img onerror=\"x\">{{data}}\x1b[31m.jpg";
  write_jpeg(name, {.comments = {"</script><!--\x1b]0;title\x07\xff"}});
  const std::string path = "'" + name + "'";
  const auto is_inert =
      AllOf(Not(HasSubstr("\x1b")), Not(HasSubstr("\x07")), Not(HasSubstr("\xff")));
  for (const std::string& command :
       {"info " + path, "compare " + path, "compare 'ä b.png' " + path}) {
    EXPECT_THAT(run("jpegtool " + command).out, AllOf(is_inert, HasSubstr("\\x1b[31m")));
    EXPECT_THAT(run("jpegtool " + command + " --json").out,
                AllOf(is_inert, HasSubstr("\\u001b[31m")));
  }
  EXPECT_EQ(query("info " + path).at("file"), name);

  ASSERT_THAT(run("jpegtool compare " + path + " --html r.html"), Succeeds());
  EXPECT_THAT(folder.read("r.html"),
              AllOf(is_inert, Not(HasSubstr("<img")), Not(HasSubstr("<!--"))));
  EXPECT_EQ(report_data("r.html").at("source").at("comments")[0],
            "</script><!--\\x1b]0;title\\x07\\xff");
}

}  // namespace
}  // namespace huffjpeg::jpegtool
