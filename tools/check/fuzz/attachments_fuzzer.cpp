// Takes the input's attachments through a change that it chooses, and checks what comes out.
#include "tools/check/fuzz/rules.h"

namespace huffjpeg::fuzz {
namespace {

constexpr Limits kLimits{.max_pixels = 1 << 14, .max_scans = 20};

void hear(const Warning& warning) { require_plain_text(warning.message); }

CarryOptions choose_metadata(Choices& choices) {
  CarryOptions options{
      .strip = choices.rarely(), .strip_location = choices.rarely(), .limits = kLimits};
  if (choices.rarely())
    options.keep = {choices.flag(), !options.strip_location && choices.flag(), choices.flag()};
  return options;
}

Promises promises_of(const CarryOptions& chosen, bool hides, bool is_shared) {
  const auto [copyright, location, video] = chosen.keep;
  return {.has_no_other_picture = (hides || chosen.strip) && !video,
          .has_no_location = (chosen.strip || chosen.strip_location || is_shared) && !location,
          .is_stripped = chosen.strip && !copyright && !location && !video};
}

void by_rewriting(ByteSpan jpeg, const Info& info, Choices& choices) {
  const CarryOptions chosen = choose_metadata(choices);
  const RewriteOptions options{.strip = chosen.strip,
                               .strip_location = chosen.strip_location,
                               .keep = chosen.keep,
                               .limits = kLimits,
                               .drop_credentials = choices.flag(),
                               .on_warning = hear};
  Transform steps{.auto_orient = true, .rotate = 90 * choices.between(0, 3), .trim = true};
  if (choices.flag()) steps.crop = Rect{0, 0, 23, 23};
  if (const auto turned = transform(jpeg, steps, options)) {
    Promises promised =
        promises_of(chosen, steps.crop && std::min(info.width, info.height) > 23, false);
    promised.is_upright = true;
    require_kept(*turned, promised);
  }
  const auto smaller = optimize(jpeg, options);
  if (!smaller) return;
  require_kept(*smaller, promises_of(chosen, false, false));
  require(chosen.strip || chosen.strip_location || smaller->size() <= jpeg.size(),
          "optimize never gives a larger file");
}

void by_encoding(ByteSpan jpeg, Choices& choices) {
  DecodeOptions decoding{
      .limits = kLimits, .apply_orientation = !choices.rarely(), .srgb = !choices.rarely()};
  if (choices.rarely()) decoding.format = PixelFormat::gray;
  if (choices.flag()) decoding.fit = {choices.between(1, 120), 0};
  if (choices.rarely()) decoding.region = Rect{0, 0, 7, 7};
  const Result<Decoded> decoded = decode(jpeg, decoding);
  if (!decoded) return;
  const Result<Info> described = probe(jpeg, decoding);
  require(described && described->width == decoded->image.width &&
              described->height == decoded->image.height,
          "a probe gives the size of a decode");
  require(!decoded->edit.converted_to_srgb || described->metadata.icc.empty(),
          "a profile that was applied is not given too");

  CarryOptions chosen = choose_metadata(choices);
  chosen.pixels_untouched = choices.flag();
  if (choices.flag()) chosen.room = choices.between(0, 3) * 500;
  const Result<Carried> carried = carry_metadata(jpeg, decoded->edit, chosen);
  require(carried.has_value(), "the metadata of a file that can be decoded can be carried");
  std::ranges::for_each(carried->warnings, hear);
  const auto write = [&](const Metadata& metadata, Promises promised) {
    const auto encoded = encode(decoded->image.view(),
                                {.effort = Effort::fast, .metadata = metadata, .on_warning = hear});
    require(encoded.has_value(), "the metadata can be written");
    promised.is_upright = *decoding.apply_orientation;
    require_kept(*encoded, promised);
  };
  write(carried->metadata, promises_of(chosen, decoded->edit.cropped || !chosen.pixels_untouched,
                                       decoded->edit.reframed));
  write(described->metadata, {.has_no_other_picture = true});
}

void run(ByteSpan jpeg) {
  const Result<Info> info = probe(jpeg);
  if (!info) return;
  Choices choices = Choices::by_hash(jpeg);
  choices.between(0, 2) == 0 ? by_rewriting(jpeg, *info, choices) : by_encoding(jpeg, choices);
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
