#include "codec/perceptual/subsampling.h"

#include <algorithm>
#include <cstdlib>

#include "codec/perceptual/logarithm.h"
#include "codec/perceptual/steps.h"
#include "huffman/compiler.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/subsampling.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

constexpr int kColorLostAnyway = 4;  // to quantization, at any subsampling
constexpr int kMostColorDetail = 127;
constexpr int kMostGreenDetail = 4;  // bits grow only slowly with more

#if HWY_TARGET == HWY_SCALAR
using plain::measure_detail;

using plain::split_row;
#else
using namespace huffjpeg::HWY_NAMESPACE;

void split_row(const std::uint8_t* pixels, int pixel_bytes, int width, const SplitRow& shared_out,
               std::size_t next_rows) {
  if (width < kBytes) return plain::split_row(pixels, pixel_bytes, width, shared_out, next_rows);
  const SplitRow out = shared_out;  // cannot alias the bytes
  for (int next = 0; next < width; next += kBytes) {
    const int x = std::min(next, width - kBytes);
    for (int line = 0; line < 4 * kBytes; line += 64)
      prefetch(pixels + pixel_bytes * x, next_rows + line);
    const Channels c =
        pixel_bytes == 3 ? load_pixels<3>(pixels + 3 * x) : load_pixels<4>(pixels + 4 * x);
    hn::StoreU(c.green, kU8, out[0] + x);
    hn::StoreU(hn::AverageRound(c.first, hn::Not(c.green)), kU8, out[1] + x);
    hn::StoreU(hn::AverageRound(c.third, hn::Not(c.green)), kU8, out[2] + x);
  }
}

Detail measure_detail(const std::array<SplitRow, 3>& rows, int width) {
  const auto detail = [&](int c, int x) HWY_ATTR {
    const auto at = [&](int y, int dx) HWY_ATTR { return hn::LoadU(kU8, rows[y][c] + x + dx); };
    const U8 mean = hn::AverageRound(hn::AverageRound(at(0, 0), at(2, 0)),
                                     hn::AverageRound(at(1, -1), at(1, 1)));
    return hn::Or(hn::SaturatedSub(at(1, 0), mean), hn::SaturatedSub(mean, at(1, 0)));
  };
  const auto cubes = [](I16 v) HWY_ATTR { return sum_products(hn::Mul(v, v), v); };
  auto color = hn::Zero(kU64);
  auto green = color;
  for (int x = 0; x < width; x += kBytes) {
    U8 of_green = hn::Min(detail(0, x), hn::Set(kU8, kMostGreenDetail));
    U8 of_color = hn::Max(detail(1, x), detail(2, x));
    of_color = hn::Min(hn::SaturatedSub(of_color, hn::Set(kU8, kColorLostAnyway)),
                       hn::Set(kU8, kMostColorDetail));
    if (width - x < kBytes) {
      of_green = hn::IfThenElseZero(hn::FirstN(kU8, width - x), of_green);
      of_color = hn::IfThenElseZero(hn::FirstN(kU8, width - x), of_color);
    }
    green = hn::Add(green, hn::SumsOf8(of_green));
    const auto halves =
        hn::BitCast(kU64, hn::Add(cubes(widen_lower(of_color)), cubes(widen_upper(of_color))));
    color = hn::Add(color, hn::ShiftRight<32>(hn::Add(halves, hn::ShiftLeft<32>(halves))));
  }
  return {hn::GetLane(hn::SumOfLanes(kU64, color)), hn::GetLane(hn::SumOfLanes(kU64, green))};
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::split_row(const std::uint8_t* pixels, int pixel_bytes, int width, const SplitRow& out,
                      std::size_t) {
  for (int x = 0; x < width; ++x, pixels += pixel_bytes) {
    out[0][x] = pixels[1];
    out[1][x] = static_cast<std::uint8_t>((256 + pixels[0] - pixels[1]) / 2);
    out[2][x] = static_cast<std::uint8_t>((256 + pixels[2] - pixels[1]) / 2);
  }
}

Detail plain::measure_detail(const std::array<SplitRow, 3>& rows, int width) {
  using namespace HWY_NAMESPACE;
  const auto mean = [](int a, int b) { return (a + b + 1) / 2; };
  Detail sums;
  for (int x = 0; x < width; ++x) {
    const auto detail = [&](int c) {
      const std::uint8_t* own = rows[1][c] + x;
      return std::abs(own[0] - mean(mean(rows[0][c][x], rows[2][c][x]), mean(own[-1], own[1])));
    };
    const std::uint64_t color =
        std::clamp(std::max(detail(1), detail(2)) - kColorLostAnyway, 0, kMostColorDetail);
    sums.color += color * color * color;
    sums.green += std::min(detail(0), kMostGreenDetail);
  }
  return sums;
}

void split_row(const std::uint8_t* pixels, int pixel_bytes, int width, const SplitRow& out,
               std::size_t next_rows) {
  HUFFJPEG_KERNEL(split_row)(pixels, pixel_bytes, width, out, next_rows);
}

Detail measure_detail(const std::array<SplitRow, 3>& rows, int width) {
  return HUFFJPEG_KERNEL(measure_detail)(rows, width);
}

namespace {

// Three rows take turns. Past its edges the picture is mirrored, so a line there counts in full.
void add_detail(const ImageView& image, const Rect& part, Buffer<std::uint8_t>& scratch,
                Detail& sums) {
  const int pitch = round_up(part.width + 2, kVectorSlack) + kVectorSlack;
  const auto mirrored = [](int i, int size) {
    return std::clamp(i < 0 ? 1 : i < size ? i : size - 2, 0, size - 1);
  };
  const auto row = [&](int y, int x) {
    std::uint8_t* first = &scratch[kVectorSlack + (y + 1) % 3 * 3 * pitch + x - part.x];
    return SplitRow{first, first + pitch, first + 2 * pitch};
  };
  const int pixel_bytes = bytes_per_pixel(image.format);
  const std::size_t next_rows = image.height > 1 ? 2 * (image.row(1) - image.row(0)) : 0;
  const int left = std::max(part.x - 1, 0);
  const int right = std::min(part.x + part.width + 1, image.width);
  for (int y = part.y - 1; y <= part.y + part.height; ++y) {
    const std::uint8_t* const pixels = image.row(mirrored(y, image.height)) + left * pixel_bytes;
    split_row(pixels, pixel_bytes, right - left, row(y, left), next_rows);
    for (const int x : {part.x - 1, part.x + part.width}) {
      for (int c = 0; c < 3; ++c) *row(y, x)[c] = *row(y, mirrored(x, image.width))[c];
    }
    if (y <= part.y) continue;
    const Detail detail =
        measure_detail({row(y - 2, part.x), row(y - 1, part.x), row(y, part.x)}, part.width);
    sums.color += detail.color;
    sums.green += detail.green + part.width;  // even a flat block takes some bits
  }
}

}  // namespace

Subsampling choose_subsampling(const ImageView& image, double quality, const Model& model,
                               Buffer<std::uint8_t>& scratch) {
  constexpr double kAlwaysFull = 97;
  if (quality >= kAlwaysFull) return Subsampling::s444;

  // Of a large picture, each band of rows has only a quarter of its width looked at, and the next
  // band another. So any long line is still seen, whichever way it runs.
  constexpr std::int64_t kMostPixelsSeenWhole = 1 << 20;
  constexpr int kBandRows = 16;
  const bool is_large = std::int64_t{image.width} * image.height > kMostPixelsSeenWhole;
  const int parts = is_large ? 4 : 1;
  const int rows = is_large ? kBandRows : image.height;
  scratch.fill_with_zeros(kVectorSlack + 9 * (image.width / parts + 3 * kVectorSlack));
  Detail sums;
  for (int top = 0; top < image.height; top += rows) {
    const int part = top / rows % parts;
    const int left = image.width * part / parts;
    add_detail(
        image,
        {left, top, image.width * (part + 1) / parts - left, std::min(rows, image.height - top)},
        scratch, sums);
  }
  const float bar = fine_exp2(model.full_chroma_bar +
                              model.full_chroma_bar_by_coarseness * coarseness_of(quality));
  return static_cast<double>(sums.color) > bar * static_cast<double>(sums.green)
             ? Subsampling::s444
             : Subsampling::s420;
}

}  // namespace huffjpeg::perceptual
#endif
