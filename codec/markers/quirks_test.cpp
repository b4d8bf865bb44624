#include <functional>
#include <map>

#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

using namespace marker;
using Quirk = std::function<Bytes(const Bytes&)>;

std::size_t frame_header(const Bytes& jpeg) {
  return find_marker(jpeg, must(probe(jpeg)).process == Process::progressive ? kSof2 : kSof0);
}

Bytes before_each(Bytes jpeg, bool (*wanted)(int), const Bytes& extra) {
  for (std::size_t at = jpeg.size() - 2; at > 0; --at) {
    if (jpeg[at] == 0xFF && wanted(jpeg[at + 1])) jpeg = inserted(jpeg, at, extra);
  }
  return jpeg;
}

Bytes height_in_dnl(const Bytes& jpeg, const Bytes& claimed) {
  std::size_t end = end_of_segment(jpeg, kSos);
  while (jpeg[end] != 0xFF || !is_structural(jpeg[end + 1])) ++end;
  return changed(inserted(jpeg, end, segment(kDnl, {0, 53})), frame_header(jpeg) + 5, claimed);
}

Bytes exif_with_thumbnail() {
  const Bytes exif =
      inserted(turbo_jpeg(picture(8, 8)), 0, bytes_of(std::string("Exif\0\0broken header", 19)));
  return segment(kApp0 + 1, exif);
}

// Each leaves the picture whole. They apply to a file that has restart markers.
const std::map<std::string, Quirk> kQuirks = {
    {"fill bytes",
     [](const Bytes& j) {
       return before_each(j, [](int c) { return c >= kSof0 && c < 0xFF; }, {0xFF, 0xFF});
     }},
    {"junk before segments",
     [](const Bytes& j) {
       return before_each(j, is_structural, {1, 0, 0xFF, 0, 7});
     }},
    {"padding before restarts",
     [](const Bytes& j) {
       return before_each(j, is_restart, {0, 0});
     }},
    {"junk that looks like a marker",
     [](const Bytes& j) {
       return inserted(j, find_marker(j, kDqt), {9, 0xFF, 0xE7, 0, 90, 9});
     }},
    {"junk around metadata",
     [](const Bytes& j) {
       const Bytes binary = segment(kApp0 + 13, {8, 0xFF, kSof0 + 3, 0, 2, 0xFF, kEoi, 1});
       return inserted(j, find_marker(j, kDqt), inserted({0, 0}, 1, binary));
     }},
    {"zeros after the data", [](const Bytes& j) { return inserted(j, j.size() - 2, Bytes(5000)); }},
    {"junk before the start",
     [](const Bytes& j) {
       return inserted(j, 0, {'\r', '\n'});
     }},
    {"empty segments",
     [](const Bytes& j) {
       return inserted(j, find_marker(j, kSos),
                       {0xFF, kDht, 0, 2, 0xFF, kDqt, 0, 2, 0xFF, kCom, 0, 0});
     }},
    {"an empty table",
     [](const Bytes& j) {
       return inserted(j, find_marker(j, kSos), segment(kDht, changed(Bytes(17), 0, {0x10})));
     }},
    {"a doubled restart",
     [](const Bytes& j) {
       return inserted(j, find_marker(j, kRst0 + 1), {0xFF, kRst0 + 1});
     }},
    {"a restart before the data",
     [](const Bytes& j) {
       return inserted(j, end_of_segment(j, kSos), {0xFF, kRst0 + 7});
     }},
    {"a misnumbered restart",
     [](const Bytes& j) {
       return changed(j, find_marker(j, kRst0 + 3), {0xFF, kRst0 + 5});
     }},
    {"a restart after the data",
     [](const Bytes& j) {
       return inserted(j, j.size() - 2, {0xFF, kRst0 + 3});
     }},
    {"no end marker", [](const Bytes& j) { return erased(j, j.size() - 2, j.size()); }},
    {"a trailer",
     [](const Bytes& j) {
       return inserted(j, j.size(), {5, 0xFF, kDht, 0x7F, 3, 0xFF, kSos});
     }},
    {"a second image",
     [](const Bytes& j) { return inserted(j, j.size(), turbo_jpeg(picture(8, 8))); }},
    {"height 0",
     [](const Bytes& j) {
       return height_in_dnl(j, {0, 0});
     }},
    {"height 65535",
     [](const Bytes& j) {
       return height_in_dnl(j, {0xFF, 0xFF});
     }},
    {"height of the page",
     [](const Bytes& j) {
       return height_in_dnl(j, {1, 0});
     }},
    {"scan ids that disagree",
     [](const Bytes& j) { return changed(j, find_marker(j, kSos) + 5, {77}); }},
    {"broken Exif", [](const Bytes& j) { return inserted(j, 2, exif_with_thumbnail()); }},
    {"Exif too short",
     [](const Bytes& j) {
       return inserted(j, 2, changed(exif_with_thumbnail(), 2, {0, 12}));
     }},
    {"a comment too long",
     [](const Bytes& j) {
       return inserted(j, find_marker(j, kDqt), {0xFF, kCom, 0, 6, 'h', 'i'});
     }},
};

void expect_whole(const Bytes& jpeg, const Image& expected, bool is_rewritten = true) {
  const Decoded decoded = must(decode(jpeg, {.strict = true}));
  EXPECT_TRUE(same_pixels(decoded.image, expected));
  EXPECT_EQ(decoded.sound_rows, expected.height);
  EXPECT_EQ(must(probe(jpeg)).height, expected.height);
  const Decoded streamed = must(decode_streamed(jpeg, 1));
  EXPECT_TRUE(same_pixels(streamed.image, expected));
  EXPECT_EQ(streamed.warnings, decoded.warnings);
  for (const bool strip : {false, true}) {
    const Result<Bytes> smaller = optimize(jpeg, {.strip = strip});
    EXPECT_TRUE(is_rewritten ? same_pixels(must(decode(must(smaller))).image, expected)
                             : fails(smaller, ErrorCode::corrupt, "could lose"));
  }
}

TEST(Quirks, EachLeavesThePictureWhole) {
  for (const bool progressive : {false, true}) {
    const Bytes jpeg =
        turbo_jpeg(picture(83, 53), {.restart_interval = 2, .progressive = progressive});
    for (const auto& [name, quirk] : kQuirks) {
      SCOPED_TRACE(name + (progressive ? ", progressive" : ""));
      // A rewrite would drop the thumbnail that lies past the end of that Exif.
      expect_whole(quirk(jpeg), turbo_pixels(jpeg), /*is_rewritten=*/name != "Exif too short");
    }
  }
}

TEST(Quirks, ManyAtOnceLeaveThePictureWhole) {
  for (const bool progressive : {false, true}) {
    Bytes jpeg = turbo_jpeg(picture(83, 53), {.restart_interval = 2, .progressive = progressive});
    const Image expected = turbo_pixels(jpeg);
    for (const char* name :
         {"height 0", "scan ids that disagree", "a misnumbered restart", "an empty table",
          "padding before restarts", "a doubled restart", "junk before segments", "fill bytes",
          "no end marker", "a trailer", "broken Exif", "junk before the start"}) {
      SCOPED_TRACE(name);
      jpeg = kQuirks.at(name)(jpeg);
      expect_whole(jpeg, expected);
    }
    EXPECT_GE(must(decode(jpeg)).warnings.size(), 6U);
  }
}

TEST(Quirks, StrippingKeepsTheHeightThatComesLastInAFileWithNoEndMarker) {
  const Bytes plain = must(optimize(turbo_jpeg(picture(83, 53))));
  Bytes jpeg = height_in_dnl(plain, {0, 0});
  jpeg.resize(jpeg.size() - 2);
  EXPECT_TRUE(
      same_pixels(must(decode(must(optimize(jpeg, {.strip = true})))).image, turbo_pixels(plain)));
}

TEST(Quirks, MissingHuffmanTablesAreTheStandardOnes) {
  const Bytes jpeg = turbo_jpeg(picture(83, 53));
  expect_whole(erased(jpeg, find_marker(jpeg, kDht), find_marker(jpeg, kSos)), turbo_pixels(jpeg));
}

TEST(Quirks, RepeatedIdsAreTakenInOrderAcrossScans) {
  const Bytes jpeg = turbo_jpeg(picture(83, 53), {.scans = {{{0}}, {{1}}, {{2}}}});
  Bytes odd = jpeg;
  for (int c = 0; c < 3; ++c)
    odd[frame_header(jpeg) + 10 + 3 * c] = odd[find_marker(jpeg, kSos, c) + 5] = 1;
  expect_whole(odd, turbo_pixels(jpeg));
}

TEST(Quirks, ATableOfOnesInSlotOneIsNotPadding) {
  const Bytes jpeg = must(encode(picture(16, 16).view(), {.quality = 90, .effort = Effort::fast}));
  const Bytes ones = changed(jpeg, end_of_segment(jpeg, kDqt) - 64, Bytes(64, 1));
  expect_whole(ones, turbo_pixels(ones));
}

TEST(Refusals, NameTheCause) {
  const Bytes jpeg = turbo_jpeg(picture(16, 16));
  const std::size_t frame = frame_header(jpeg);
  const auto with = [&](std::size_t at, const Bytes& bytes) {
    return decode(changed(jpeg, at, bytes));
  };
  EXPECT_TRUE(fails(with(frame + 1, {0xCB}), ErrorCode::unsupported, "arithmetic coding (SOF11)"));
  EXPECT_TRUE(fails(with(frame + 1, {0xC3}), ErrorCode::corrupt, "predictor"));
  EXPECT_TRUE(fails(with(frame + 1, {0xC5}), ErrorCode::unsupported, "hierarchical"));
  EXPECT_TRUE(fails(with(frame + 1, {0xDE}), ErrorCode::unsupported, "hierarchical"));
  EXPECT_TRUE(fails(with(frame + 1, {0xF7}), ErrorCode::unsupported, "JPEG-LS"));
  EXPECT_TRUE(fails(with(frame + 4, {11}), ErrorCode::corrupt, "precision"));
  EXPECT_TRUE(fails(with(frame + 14, {0x31}), ErrorCode::unsupported, "fractional"));
  EXPECT_TRUE(fails(with(frame + 14, {0x01}), ErrorCode::corrupt, "sampling"));
  EXPECT_TRUE(fails(with(frame + 5, {0, 0}), ErrorCode::corrupt, "DNL"));
  EXPECT_TRUE(fails(with(frame + 12, {3}), ErrorCode::corrupt, "quantization table 3"));
  EXPECT_TRUE(
      fails(with(find_marker(jpeg, kDht) + 5, {3, 0, 3}), ErrorCode::corrupt, "Huffman table"));
  EXPECT_TRUE(fails(decode(bytes_of("\x89PNG\r\n")), ErrorCode::not_jpeg, "not a JPEG"));
}

}  // namespace
}  // namespace huffjpeg::test
