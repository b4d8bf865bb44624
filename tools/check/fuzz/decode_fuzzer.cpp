// Decodes the input plainly, then in one other way, and holds the two results together.
#include <algorithm>
#include <array>

#include "codec/testing/mishaps.h"
#include "codec/testing/pieces.h"
#include "huffjpeg/huffjpeg.h"
#include "huffjpeg/inspect.h"
#include "huffman/dispatch.h"
#include "tools/check/fuzz/fuzzing.h"

namespace huffjpeg::fuzz {
namespace {

// A few bytes can claim a huge picture, which would only slow the search.
constexpr Limits kLimits{.max_pixels = 1 << 19, .max_scans = 40};
const DecodeOptions kAsStored{.limits = kLimits, .apply_orientation = false, .srgb = false};

struct Trial {
  ByteSpan jpeg;
  Choices choices;
  DecodeOptions options;
  Result<Decoded> plain;  // with `options`, on one thread
};

bool same_pixels(const ImageView& a, const ImageView& b) {
  if (a.width != b.width || a.height != b.height || a.format != b.format) return false;
  for (int y = 0; y < a.height; ++y) {
    if (!std::equal(a.row(y), a.row(y) + a.width * bytes_per_pixel(a.format), b.row(y))) {
      return false;
    }
  }
  return true;
}

void require_same(const Result<Decoded>& a, const Result<Decoded>& b) {
  const char* difference = test::what_differs(a, b);
  require(difference == nullptr, difference);
}

void on_threads(Trial& trial) {
  trial.options.threads = trial.choices.between(2, 4);
  require_same(trial.plain, decode(trial.jpeg, trial.options));
}

void on_a_narrower_vector_target(Trial& trial) {
  use_vectors(static_cast<Vectors>(2 - trial.choices.between(0, 2)));
  require_same(trial.plain, decode(trial.jpeg, trial.options));
  use_vectors();
}

// By a decode of everything. At 1/8 scale or in gray it may pass over scans, and cannot tell.
bool is_whole(const Trial& trial) {
  const Result<Decoded> all = decode(trial.jpeg, kAsStored);
  return all && !all->damaged;
}

void strictly(Trial& trial) {
  trial.options.strict = true;
  const bool whole = trial.plain && is_whole(trial);
  // A fill cuts rows off, and reading may then stop above the damage.
  const bool may_not_see = trial.plain && !trial.plain->damaged && trial.options.fill != Size{};
  require(decode(trial.jpeg, trial.options).has_value() ? whole || may_not_see : !whole,
          "strict refuses just damage");
}

void in_a_region(Trial& trial) {
  if (!trial.plain || trial.options.fit != Size{} || trial.options.fill != Size{} ||
      trial.options.size != Size{})
    return;
  const ImageView full = trial.plain->image.view();
  const Rect region = trial.choices.rectangle_in(full.width, full.height);
  trial.options.region = region;
  trial.options.threads = trial.choices.between(1, 2);
  const Result<Decoded> part = decode(trial.jpeg, trial.options);
  require(part.has_value(), "a region inside the picture decodes");
  const ImageView expected{full.row(region.y) + region.x * bytes_per_pixel(full.format),
                           region.width, region.height, full.stride, full.format};
  require(same_pixels(part->image.view(), expected), "a region is that part of the picture");
}

void into_padded_rows(Trial& trial) {
  if (!trial.plain) return;
  const ImageView full = trial.plain->image.view();
  const std::ptrdiff_t stride = full.stride + trial.choices.between(0, 9);
  constexpr std::uint8_t kPadding = 0xA5;
  std::vector<std::uint8_t> memory(stride * full.height, kPadding);
  const bool bottom_up = trial.choices.flag();
  const MutableImageView view{&memory[bottom_up ? memory.size() - stride : 0], full.width,
                              full.height, bottom_up ? -stride : stride, full.format};
  require(decode_into(trial.jpeg, view, trial.options).has_value(), "decode_into succeeds too");
  require(same_pixels({view.data, view.width, view.height, view.stride, view.format}, full),
          "decode_into gives the same pixels");
  for (int y = 0; y < full.height; ++y) {
    require(std::count(view.row(y) + full.stride, view.row(y) + stride, kPadding) ==
                stride - full.stride,
            "the bytes between rows are untouched");
  }
}

void by_rows(Trial& trial) {
  if (trial.options.apply_orientation) return;
  trial.options.threads = trial.choices.between(1, 2);
  const std::size_t read_size = trial.choices.between(1, trial.choices.flag() ? 7 : 9000);
  require_same(trial.plain, test::decode_streamed(trial.jpeg, read_size, trial.options));
}

RewriteOptions choose_rewriting(Choices& choices) {
  return {.progressive = choices.flag(),
          .strip = choices.flag(),
          .threads = choices.between(1, 2),
          .limits = kLimits};
}

void after_optimizing(Trial& trial) {
  const auto smaller = optimize(trial.jpeg, choose_rewriting(trial.choices));
  if (!smaller || !trial.plain) return;
  require(is_whole(trial), "optimize refuses a damaged file");
  require(smaller->size() <= trial.jpeg.size(), "optimize never gives a larger file");
  trial.options.strict = true;
  const Result<Decoded> again = decode(*smaller, trial.options);
  require(again && same_pixels(again->image.view(), trial.plain->image.view()),
          "optimize keeps every pixel");
}

// The rule on rewriting, for a file that both decoders find sound and that then has a mishap.
void after_a_mishap(Trial& trial) {
  const Result<Decoded> ours = decode(trial.jpeg, kAsStored);
  if (!ours || !ours->warnings.empty()) return;
  const auto undamaged = turbo::decode(trial.jpeg, {.max_pixels = kLimits.max_pixels});
  if (!test::shows_the_same(undamaged, turbo::Decoded{ours->image}) || undamaged->warnings != 0)
    return;
  Choices choices = Choices::by_hash(trial.jpeg);
  const auto one_of = [&](const std::vector<std::size_t>& offsets) {
    return offsets[choices.between(0, static_cast<int>(offsets.size()) - 1)];
  };
  const test::Anatomy anatomy(trial.jpeg);
  Bytes damaged;
  if (anatomy.restarts.empty() || choices.flag()) {
    damaged =
        test::with_bit_flipped(trial.jpeg, one_of(anatomy.header_bytes), choices.between(0, 7));
  } else {
    const auto [begin, end] = std::minmax({one_of(anatomy.restarts), one_of(anatomy.restarts)});
    damaged = test::with_stretch(trial.jpeg, begin, end, choices.between(0, 3));
  }
  const char* broken = test::what_a_rewrite_breaks(damaged, undamaged, choose_rewriting(choices));
  require(broken == nullptr, broken);
}

void after_transforming(Trial& trial) {
  Choices& choices = trial.choices;
  Transform steps{.auto_orient = choices.flag(),
                  .rotate = 90 * choices.between(0, 3),
                  .flip_horizontal = choices.flag(),
                  .flip_vertical = choices.flag(),
                  .trim = !choices.rarely()};
  if (choices.flag()) {
    steps.crop = {16 * choices.between(0, 2), 16 * choices.between(0, 2), choices.between(0, 40),
                  choices.between(0, 40)};
  }
  const auto turned = transform(trial.jpeg, steps, choose_rewriting(choices));
  if (turned) require(decode(*turned, {.strict = true}).has_value(), "a transformed file is sound");
}

void by_inspecting(Trial& trial) {
  const Result<Structure> structure = inspect(trial.jpeg, kLimits);
  const Result<Integrity> integrity = verify(trial.jpeg, kLimits);
  if (!structure) return;
  require(!integrity || integrity->damaged || !structure->damaged, "verify() finds all damage");
  std::size_t covered = 0;
  for (const Structure::Part& part : structure->parts) {
    require(part.offset == covered, "the parts follow one another");
    covered += part.size;
  }
  require(covered == trial.jpeg.size(), "the parts cover the file");
}

DecodeOptions choose_options(Choices& choices) {
  DecodeOptions options{.limits = kLimits, .apply_orientation = false};
  if (choices.flag()) options.format = choices.pixel_format();
  if (choices.flag()) options.scale_denominator = 1 << choices.between(0, 3);
  options.apply_orientation = choices.rarely();
  if (choices.rarely()) {
    Size& box = choices.flag() ? options.fit : choices.flag() ? options.fill : options.size;
    box = {choices.between(0, 99), choices.between(0, 99)};
    options.filter = choices.up_to(ResizeFilter::bilinear);
  }
  return options;
}

void run(ByteSpan jpeg) {
  constexpr std::array kOtherWays{on_threads,       on_a_narrower_vector_target,
                                  strictly,         in_a_region,
                                  into_padded_rows, by_rows,
                                  after_optimizing, after_transforming,
                                  by_inspecting,    after_a_mishap,
                                  after_a_mishap};
  Choices choices(jpeg);
  const auto other_way = kOtherWays.at(choices.between(0, kOtherWays.size() - 1));
  const DecodeOptions options = choose_options(choices);
  Trial trial{jpeg, choices, options, decode(jpeg, options)};
  if (const Result<Decoded>& plain = trial.plain) {
    require(plain->damaged ? !plain->warnings.empty() : plain->sound_rows == plain->image.height,
            "a picture is whole, or comes with a warning");
  }
  other_way(trial);
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
