// Takes the input's attachments through a change that it chooses, and checks what comes out.
#include <algorithm>
#include <array>
#include <string_view>

#include "huffjpeg/inspect.h"
#include "tools/check/fuzz/fuzzing.h"

namespace huffjpeg::fuzz {
namespace {

constexpr Limits kLimits{.max_pixels = 1 << 14, .max_scans = 20};

// What was chosen, however the change is made.
struct Wish {
  bool upright = false;
  int quarter_turns = 0;
  bool crop = false;
  bool strip = false;
};

void check_output(ByteSpan jpeg, const Wish& wish, bool cropped) {
  const Result<Structure> structure = inspect(jpeg, kLimits);
  require(structure && !structure->damaged, "the output is a sound JPEG");
  require(!wish.upright || structure->info.metadata.orientation() == 1, "an upright file says so");
  if (!cropped && !wish.strip) return;
  for (const Structure::Part& part : structure->parts) {
    require(part.name != "trailer" && part.detail != "multi-picture index" &&
                part.detail != "JFIF thumbnail",
            "no other picture outlives a crop or a strip");
  }
  require(!wish.strip || structure->info.metadata.xmp.empty(), "a stripped file has no XMP");
}

void by_rewriting(ByteSpan jpeg, const Info& info, const Wish& wish, Choices& choices) {
  const RewriteOptions options{
      .strip = wish.strip,
      .limits = kLimits,
      .drop_credentials = choices.flag(),
      .on_warning = [](const Warning& w) { require_plain_text(w.message); }};
  Transform steps{.auto_orient = wish.upright, .rotate = 90 * wish.quarter_turns, .trim = true};
  if (wish.crop) steps.crop = Rect{0, 0, 7, 7};
  if (const auto turned = transform(jpeg, steps, options)) {
    check_output(*turned, wish, wish.crop && std::min(info.width, info.height) > 7);
  }
  if (!choices.rarely()) return;
  const auto smaller = optimize(jpeg, options);
  require(!smaller || smaller->size() <= jpeg.size(), "optimize never gives a larger file");
}

void by_encoding(ByteSpan jpeg, const Info& info, const Wish& wish, Choices& choices) {
  const std::array<std::uint8_t, 3 * 8 * 8> pixels{};
  const Edit edit{.width = 8,
                  .height = 8,
                  .format = choices.up_to(PixelFormat::rgb),
                  .turn = choices.between(1, 8),
                  .upright = wish.upright,
                  .cropped = wish.crop,
                  .scale = choices.rarely() ? 0.125 : 1,
                  .converted_to_srgb = choices.rarely(),
                  .strip = wish.strip,
                  .room = choices.flag() ? SIZE_MAX : choices.between(0, 3) * 500};
  const Result<Carried> carried =
      choices.rarely() ? carry_metadata(info.metadata, edit) : carry_metadata(jpeg, edit);
  require(carried.has_value(), "the metadata of a file that can be probed can be carried");
  for (const Warning& warning : carried->warnings) require_plain_text(warning.message);
  const auto encoded = encode({pixels.data(), 8, 8, 0, edit.format},
                              {.effort = Effort::fast, .metadata = carried->metadata});
  require(encoded.has_value(), "carried metadata can be written");
  check_output(*encoded, wish, wish.crop);
}

void run(ByteSpan jpeg) {
  const Result<Info> info = probe(jpeg);
  if (!info) return;
  Choices choices = Choices::by_hash(jpeg);
  const Wish wish{choices.flag(), choices.between(0, 3), choices.between(0, 2) == 0,
                  choices.rarely()};
  (choices.between(0, 3) == 0 ? by_rewriting : by_encoding)(jpeg, *info, wish, choices);
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
