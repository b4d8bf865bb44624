// Makes a new JPEG of the input with options that it chooses, and checks all that the result says.
#include <algorithm>

#include "codec/testing/turbo.h"
#include "tools/check/fuzz/rules.h"

namespace huffjpeg::fuzz {
namespace {

const DecodeOptions kAsStored{.strict = true, .apply_orientation = false, .srgb = false};

RecompressOptions choose_recompressing(Choices& choices, const Info& info) {
  RecompressOptions options{.mirror = choices.rarely(),
                            .filter = choices.up_to(ResizeFilter::bilinear),
                            .gray = choices.rarely(),
                            .quality = choices.between(1, 100),
                            .effort = choices.rarely() ? Effort::balanced : Effort::fast,
                            .progressive = choices.rarely(),
                            .strip = choices.rarely(),
                            .strip_location = choices.rarely(),
                            .apply_orientation = choices.rarely(),
                            .srgb = choices.flag(),
                            .strict = choices.rarely(),
                            .limits = {.max_pixels = 1 << 18, .max_scans = 20}};
  const bool is_sideways = info.metadata.orientation() >= 5;
  if (choices.between(0, 2) == 0) {
    options.crop = is_sideways ? choices.rectangle_in(info.height, info.width)
                               : choices.rectangle_in(info.width, info.height);
  }
  const int most = choices.flag() ? 9 : 150;
  const Size box{choices.between(1, most), choices.between(1, most)};
  const int kind = choices.between(0, 3);
  if (kind > 0) (kind == 1 ? options.fit : kind == 2 ? options.fill : options.size) = box;
  if (choices.rarely() && choices.flag()) options.target_size = choices.between(300, 9000);
  if (choices.rarely()) options.stored_color = choices.flag() ? ColorSpace::rgb : ColorSpace::ycck;
  if (choices.rarely()) options.dpi = choices.between(1, 1200);
  return options;
}

// With the same steps done by hand, on upright sRGB pixels.
void compare_with_pixels(ByteSpan jpeg, const Image& result, const RecompressOptions& options) {
  DecodeOptions decoding{.format = result.format, .stored_color = options.stored_color};
  decoding.set_framing(options.framing());
  const Result<Decoded> pixels = decode(jpeg, decoding);
  require(pixels.has_value(), "what can be recompressed can be decoded");
  const auto again =
      encode(pixels->image.view(), {.quality = options.quality, .effort = options.effort});
  require(decode(*again)->image.pixels == result.pixels, "it is the picture that a decode shows");
}

void check_result(ByteSpan jpeg, const Recompressed& made, const RecompressOptions& options,
                  const Info& before) {
  for (const Warning& warning : made.warnings) require_plain_text(warning.message);
  const Result<Decoded> decoded = decode(made.jpeg, kAsStored);
  require(decoded.has_value(), "the result is sound");
  const Size size{made.width, made.height};
  require(size == Size{decoded->image.width, decoded->image.height},
          "it has the size that it says");
  require(options.fill == Size{} || size == options.fill, "a fill has the box's size");
  require(options.size == Size{} || size == options.size, "a size is exact");
  require(options.fit == Size{} ||
              (size.width <= options.fit.width && size.height <= options.fit.height),
          "a fit is inside the box");
  require(!options.gray || decoded->image.format == PixelFormat::gray, "gray has one component");
  require(options.target_size == 0 || made.jpeg.size() <= options.target_size,
          "it meets its target");
  require(!options.strict || !made.damaged, "a strict result is whole");

  const bool turns = options.apply_orientation || options.strip || options.mirror || options.crop ||
                     options.fit != Size{} || options.fill != Size{} || options.size != Size{};
  const Metadata metadata = probe(made.jpeg, kAsStored)->metadata;
  require(metadata.orientation() == (turns ? 1 : before.metadata.orientation()),
          "the orientation is applied or kept");
  require(options.dpi == 0 || (metadata.density && metadata.density->x == options.dpi),
          "it has the density");
  require(made.quality != 0 || decode(jpeg, kAsStored)->image.pixels == decoded->image.pixels,
          "its own coefficients give its own pixels");
  const bool is_shared =
      options.crop || options.fit != Size{} || options.fill != Size{} || options.size != Size{};
  const bool is_cropped =
      options.crop && options.crop->width * options.crop->height < before.width * before.height;
  require_kept(made.jpeg, {.has_no_other_picture = options.strip || is_cropped,
                           .has_no_location = is_shared || options.strip || options.strip_location,
                           .is_stripped = options.strip});
  if (turns && options.srgb && options.target_size == 0 && made.quality != 0 && !made.damaged)
    compare_with_pixels(jpeg, decoded->image, options);
  if (made.quality == 0 || std::max(made.width, made.height) > 65500) return;
  const auto theirs = turbo::decode(made.jpeg);
  require(theirs && theirs->image.pixels == decoded->image.pixels, "libjpeg-turbo reads it");
}

void run(ByteSpan jpeg) {
  const Result<Info> info = probe(jpeg, kAsStored);
  if (!info) return require(!recompress(jpeg), "what cannot be probed is refused");
  Choices choices = Choices::by_hash(jpeg);
  const RecompressOptions options = choose_recompressing(choices, *info);
  const Result<Recompressed> made = recompress(jpeg, options);
  if (made) return check_result(jpeg, *made, options, *info);
  require_plain_text(made.error().message);
  require(made.error().code != ErrorCode::bad_argument || options.target_size != 0,
          "only the file, a limit or a target can be at fault");
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
