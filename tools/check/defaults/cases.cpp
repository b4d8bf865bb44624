#include "tools/check/defaults/cases.h"

#include <cstdio>

#include "codec/testing/deep_files.h"
#include "codec/testing/photos.h"
#include "codec/testing/profiles.h"
#include "codec/testing/turbo.h"

namespace huffjpeg::test {
namespace {

using namespace std::string_literals;
using Check = std::function<bool(const Bytes&)>;

constexpr Rgb kRed{200, 30, 30};
constexpr Rgb kGreen{40, 180, 70};
constexpr Rgb kBlue{30, 30, 200};
constexpr Rgb kYellow{220, 220, 40};
const DecodeOptions kAsStored{.apply_orientation = false, .srgb = false};

Bytes file_of(const std::string& bytes) { return copy_of(as_bytes(bytes)); }

// 64x32 as people see it: red and green above blue and yellow.
Bytes quarters(int orientation, ByteSpan profile = {}) {
  Image seen{64, 32};
  for (int i = 0; i < 64 * 32; ++i)
    append(seen.pixels, std::array{kRed, kGreen, kBlue, kYellow}[i / 1024 * 2 + i % 64 / 32]);
  if (!profile.empty()) seen = through_lcms(seen, profile, /*back=*/true);
  const int inverse = orientation == 6 ? 8 : orientation == 8 ? 6 : orientation;
  const std::string jpeg =
      text(*turbo::encode(resize(seen.view(), {.orientation = inverse})->image.view(),
                          {.quality = 98, .sampling = {{1, 1}}}));
  const TiffWriter tiff;
  return with_profile(
      file_of(jpeg.substr(0, 20) + exif_segment(tiff.file({tiff.shorts(0x0112, {orientation})})) +
              jpeg.substr(20)),
      profile);
}

// Whether RGB pixels of this size have these colors near their corners, row by row.
Check has_corners(Size size, std::array<Rgb, 4> colors) {
  return [=](const Bytes& pixels) {
    bool is_right = std::ssize(pixels) == 3 * size.width * size.height;
    for (int i = 0; i < 12 && is_right; ++i) {
      const int x = i / 3 % 2 == 0 ? 2 : size.width - 3;
      const int y = i / 6 == 0 ? 2 : size.height - 3;
      is_right = std::abs(pixels[3 * (y * size.width + x) + i % 3] - colors[i / 3][i % 3]) <= 8;
    }
    return is_right;
  };
}

// The same of a JPEG, as libjpeg-turbo and LittleCMS show it.
Check shows(Size size, std::array<Rgb, 4> colors) {
  return [=](const Bytes& jpeg) {
    const Metadata metadata = probe(jpeg, kAsStored)->metadata;
    Image image = turbo::decode(jpeg, {.format = PixelFormat::rgb})->image;
    if (!metadata.icc.empty()) image = through_lcms(image, metadata.icc);
    image = resize(image.view(), {.orientation = metadata.orientation()})->image;
    return image.width == size.width && has_corners(size, colors)(image.pixels);
  };
}

// Whether the file has each of the first words, and none of the others.
Check has_only(const std::vector<std::string>& kept, const std::vector<std::string>& gone) {
  return [=](const Bytes& file) {
    const auto has = [&](const std::string& word) {
      return as_text(file).find(word) != std::string::npos;
    };
    return std::ranges::all_of(kept, has) && std::ranges::none_of(gone, has);
  };
}

void add_pictures(std::vector<Case>& cases) {
  const std::array all = {kRed, kGreen, kBlue, kYellow};
  const Bytes wide = quarters(6, profiles().at("display p3"));
  const Bytes inks = photo_in("cmyk");
  const Bytes printed =
      through_lcms(turbo::decode(inks, {.format = PixelFormat::cmyk})->image, profiles().at("cmyk"))
          .pixels;
  const auto at = [&](int x, int y) {
    return Rgb{printed[3 * (64 * y + x)], printed[3 * (64 * y + x) + 1],
               printed[3 * (64 * y + x) + 2]};
  };
  Bytes erased =
      file_of("P7\nWIDTH 64\nHEIGHT 48\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n");
  for (int i = 0; i < 64 * 48; ++i)
    append(erased, std::array<std::uint8_t, 4>{200, 30, 30,
                                               static_cast<std::uint8_t>(i < 64 * 16 ? 255 : 0)});
  const Rgb white{255, 255, 255};
  cases.insert(
      cases.end(),
      {
          {"a decode is upright sRGB", "decode", wide, {}, has_corners({64, 32}, all)},
          {"stored pixels are libjpeg-turbo's",
           "decode",
           wide,
           {{"orient", "0"}, {"srgb", "0"}},
           [=](const Bytes& pixels) { return pixels == turbo::decode(wide)->image.pixels; }},
          {"inks go through their profile",
           "decode",
           inks,
           {},
           [=](const Bytes& pixels) { return pixels == printed; }},
          {"inks are converted in a copy",
           "recompress",
           inks,
           {},
           shows({64, 48}, {at(2, 2), at(61, 2), at(2, 45), at(61, 45)})},
          {"decoded pixels are encoded as they were shown",
           "round_trip",
           wide,
           {},
           shows({64, 32}, all)},
          {"a copy looks the same", "recompress", wide, {}, shows({64, 32}, all)},
          {"a copy in sRGB looks the same",
           "recompress",
           wide,
           {{"srgb", "1"}},
           [=](const Bytes& jpeg) {
             return shows({64, 32}, all)(jpeg) && has_only({}, {"ICC_"})(jpeg);
           }},
          {"a crop is of what is seen",
           "transform",
           quarters(8),
           {{"crop", "0,0,64,16"}},
           shows({64, 16}, {kRed, kGreen, kRed, kGreen})},
          {"a flip is of what is seen",
           "transform",
           quarters(6),
           {{"flip", "h"}},
           shows({64, 32}, {kGreen, kRed, kYellow, kBlue})},
          {"a turn is of what is seen",
           "transform",
           quarters(2),
           {{"rotate", "90"}},
           shows({32, 64}, {kBlue, kRed, kYellow, kGreen})},
          {"what was erased is white",
           "encode",
           erased,
           {},
           shows(kPamSize, {kRed, kRed, white, white})},
      });
}

void add_refusals(std::vector<Case>& cases) {
  const std::string jpeg = photo(96, 64);
  const std::string dark_rgb =
      text(lossless_jpeg({8, 8, 3, 8, std::vector<std::uint16_t>(192, 20)}));
  cases.insert(
      cases.end(),
      {
          {"a cut file is not saved as sound",
           "recompress",
           file_of(jpeg.substr(0, jpeg.size() - 400)),
           {},
           {},
           "cut off"},
          {"a PNG is not its thumbnail",
           "decode",
           file_of("\x89PNG\r\n\x1A\n" + jpeg),
           {},
           {},
           "PNG"},
          {"a BMP is named",
           "decode",
           file_of("BM" + std::string(52, '\0') + "\xFF\xD8\xFF\xFF"),
           {},
           {},
           "BMP"},
          {"a WebP is named", "recompress", file_of("RIFF\0\0\0\0WEBP"s + jpeg), {}, {}, "WebP"},
          {"a TIFF is named", "optimize", file_of("II*\0\x08\0\0\0"s + jpeg), {}, {}, "TIFF"},
          {"RGB under JFIF is never green",
           "decode",
           file_of(jpeg.substr(0, 20) + dark_rgb.substr(2)),
           {},
           {},
           "stored_color"},
      });
}

void add_metadata(std::vector<Case>& cases) {
  const Bytes camera = file_of(camera_photo());
  const std::string video = motion_video();
  const auto secret = [](const char* name) { return file_of(photos_with_secrets().at(name)); };
  const Check has_no_secret = has_only({}, {kSecret, "/9j/", "Device", "GImage"});
  cases.insert(cases.end(), {
                                {"a thumbnail is for sharing",
                                 "recompress",
                                 camera,
                                 {{"fit", "64"}},
                                 has_only({kRights, "hdrgm"}, {kPlace, video})},
                                {"keep brings them back",
                                 "recompress",
                                 camera,
                                 {{"fit", "64"}, {"keep", "location,video"}},
                                 has_only({kPlace, kPosition, video}, {})},
                                {"a copy at the same size keeps all",
                                 "recompress",
                                 camera,
                                 {},
                                 has_only({kRights, kPlace, video, "hdrgm"}, {})},
                                {"a gray copy has no gain map",
                                 "recompress",
                                 camera,
                                 {{"gray", "1"}},
                                 has_only({kPlace}, {"hdrgm"})},
                                {"only the copyright is kept",
                                 "recompress",
                                 camera,
                                 {{"strip", "1"}, {"keep", "copyright"}},
                                 has_only({kRights}, {kPlace, "Caption", video})},
                                {"optimize strips the location",
                                 "optimize",
                                 camera,
                                 {{"strip", "location"}},
                                 has_only({kRights, "Caption", video}, {kPlace, kPosition})},
                                {"transform strips the location",
                                 "transform",
                                 camera,
                                 {{"rotate", "90"}, {"strip", "location"}},
                                 has_only({kRights}, {kPlace, kPosition})},
                                {"an original in XMP does not outlive a fit",
                                 "recompress",
                                 secret("original in xmp"),
                                 {{"fit", "64"}},
                                 has_no_secret},
                                {"Dynamic Depth does not outlive a fit",
                                 "recompress",
                                 secret("dynamic depth"),
                                 {{"fit", "64"}},
                                 has_no_secret},
                                {"Dynamic Depth goes whole in a turn",
                                 "transform",
                                 secret("dynamic depth"),
                                 {{"orient", "1"}},
                                 has_no_secret},
                                {"a video shields no picture in a fit",
                                 "recompress",
                                 secret("picture and video"),
                                 {{"fit", "64"}, {"keep", "video"}},
                                 has_only({video}, {"Image_Data"})},
                                {"a video shields no picture in a turn",
                                 "transform",
                                 secret("picture and video"),
                                 {{"orient", "1"}},
                                 has_only({video}, {"\xFE\0\x08"s + kSecret})},
                                {"UTF-8 text outlives a crop",
                                 "transform",
                                 file_of(photos_with_words().at("utf8 caption")),
                                 {{"crop", "0,0,64,64"}},
                                 has_only({"Stra\xC3\x9F"}, {})},
                            });
}

}  // namespace

std::optional<Rect> Case::crop() const {
  Rect rect;
  const int read = std::sscanf(option("crop").c_str(), "%d,%d,%d,%d", &rect.x, &rect.y, &rect.width,
                               &rect.height);
  return read == 4 ? std::optional(rect) : std::nullopt;
}

Keep Case::keep() const {
  const auto has = [&](const char* word) { return option("keep").find(word) != std::string::npos; };
  return {has("copyright"), has("location"), has("video")};
}

std::vector<Case> default_cases() {
  std::vector<Case> cases;
  add_pictures(cases);
  add_refusals(cases);
  add_metadata(cases);
  return cases;
}

Result<Bytes> through_cpp(const Case& test) {
  const RewriteOptions rewriting{.strip = test.option("strip") == "1",
                                 .strip_location = test.option("strip") == "location",
                                 .keep = test.keep()};
  if (test.call == "optimize") return optimize(test.input, rewriting);
  if (test.call == "transform") {
    return transform(test.input,
                     {.auto_orient = test.number("orient") == 1,
                      .rotate = test.number("rotate"),
                      .flip_horizontal = test.option("flip") == "h",
                      .crop = test.crop()},
                     rewriting);
  }
  if (test.call == "encode") {
    const ByteSpan pixels = ByteSpan(test.input).last(4 * kPamSize.width * kPamSize.height);
    return encode({pixels.data(), kPamSize.width, kPamSize.height, 0, PixelFormat::rgba});
  }
  if (test.call == "recompress") {
    const auto made = recompress(test.input, {.fit = {test.number("fit"), test.number("fit")},
                                              .gray = test.number("gray") == 1,
                                              .strip = rewriting.strip,
                                              .keep = test.keep(),
                                              .srgb = test.number("srgb") == 1});
    return made ? Result<Bytes>(made->jpeg) : made.error();
  }
  const Result<Decoded> decoded =
      test.options.empty() ? decode(test.input) : decode(test.input, kAsStored);
  if (!decoded) return decoded.error();
  return test.call == "decode" ? Result<Bytes>(decoded->image.pixels)
                               : Result<Bytes>(encode(decoded->image.view()));
}

}  // namespace huffjpeg::test
