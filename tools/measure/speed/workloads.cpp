// Each row differs from the main one (quality 90, 4:2:0, effort fast, one thread) as it says.
#include "tools/measure/speed/workloads.h"

#include <algorithm>

#include "tools/check/support/pixels.h"

namespace huffjpeg::bench {
namespace {

Work at_quality(int quality, Subsampling subsampling = Subsampling::s420) {
  const int factor = subsampling == Subsampling::s420 ? 2 : 1;
  return {.peer = {.quality = quality, .sampling = {{factor, factor}}},
          .encoding = {.quality = quality, .effort = Effort::fast, .subsampling = subsampling}};
}

Work on_two_threads(Work work) {
  work.encoding.threads = work.decoding.threads = 2;
  return work;
}

Work done(Way way) {
  Work work = at_quality(90);
  work.way = way;
  work.with_stb = false;
  return work;
}

// Against libjpeg-turbo's baseline file with optimal codes, as `cjpeg -optimize` writes.
Work at_effort(Effort effort, bool progressive) {
  Work work = at_quality(90);
  work.peer.optimize = true;
  work.encoding = {.quality = 90, .effort = effort, .progressive = progressive};
  work.with_stb = false;
  return work;
}

std::vector<Image> only(Image image) {
  std::vector<Image> images;
  images.push_back(std::move(image));
  return images;
}

// Many different tiles, so that the CPU cannot learn the branches of one.
std::vector<Image> tiles_of(const std::vector<Image>& images, int side) {
  constexpr int kCount = 500;
  std::vector<Image> tiles;
  for (int i = 0; i < kCount; ++i) {
    const ImageView image = images[i % images.size()].view();
    tiles.push_back(support::tiled(image, {i * 331, i * 197, side, side}));
  }
  return tiles;
}

// Each pixel is the mean of a square of the image's. Unlike resize(), it keeps the
// benchmark's inputs the same when the library changes.
Image shrunk(const ImageView& image, int factor) {
  Image small = support::blank(image.width / factor, image.height / factor);
  auto out = small.pixels.begin();
  for (int y = 0; y < small.height; ++y) {
    for (int at = 0; at < 3 * small.width; ++at) {
      int sum = factor * factor / 2;
      for (int i = 0; i < factor * factor; ++i)
        sum += image.row(y * factor + i / factor)[3 * (at / 3 * factor + i % factor) + at % 3];
      *out++ = static_cast<std::uint8_t>(sum / (factor * factor));
    }
  }
  return small;
}

// Each is another part of an image that is shrunk to a little more than that size.
std::vector<Image> small_copies(const std::vector<Image>& images, Size size, int count) {
  std::vector<Image> copies;
  for (const Image& image : images) {
    const int factor = std::max(1, std::min(image.width / size.width, image.height / size.height));
    const Image small = shrunk(image.view(), factor);
    const int spare_x = std::max(small.width - size.width, 0) + 1;
    const int spare_y = std::max(small.height - size.height, 0) + 1;
    for (int i = 0; i * std::ssize(images) < count; ++i) {
      copies.push_back(support::tiled(
          small.view(), {i * 331 % spare_x, i * 197 % spare_y, size.width, size.height}));
    }
  }
  return copies;
}

// As Adobe stores inks: by the light that each lets through.
std::vector<Image> as_inks(const std::vector<Image>& images) {
  std::vector<Image> separated;
  for (const Image& image : images) {
    separated.push_back(support::blank(image.width, image.height, PixelFormat::cmyk));
    auto out = separated.back().pixels.begin();
    for (auto rgb = image.pixels.begin(); rgb != image.pixels.end(); rgb += 3) {
      const int black = std::max<int>({rgb[0], rgb[1], rgb[2], 1});
      for (int c = 0; c < 3; ++c) *out++ = static_cast<std::uint8_t>(rgb[c] * 255 / black);
      *out++ = static_cast<std::uint8_t>(black);
    }
  }
  return separated;
}

}  // namespace

std::vector<Workload> all_workloads() {
  using enum Content;
  const Work usual = at_quality(90);
  Work progressive = usual;
  progressive.peer.progressive = true;
  Work restarts = usual;
  restarts.peer.restart_interval = restarts.encoding.restart_interval = 1;
  Work eighth = usual;
  eighth.decoding.scale_denominator = 8;
  eighth.with_stb = false;
  Work progressive_eighth = eighth;
  progressive_eighth.peer.progressive = true;
  Work optimal = usual;
  optimal.peer.optimize = true;
  Work ycck = done(Way::one_call);
  ycck.peer.color_space = ColorSpace::ycck;
  ycck.peer.sampling = {{1, 1}};
  Work quarter_chroma = usual;
  quarter_chroma.peer.sampling = {{4, 1}};
  Work turned = done(Way::one_call);
  turned.decoding.apply_orientation = true;
  const auto in_colors_of = [&](const Primaries& primaries) {
    Work work = done(Way::one_call);
    work.profile = *make_profile(primaries);
    return work;
  };
  const auto dropped_in = [](Work work) {
    work.way = Way::drop_in;
    work.with_stb = false;
    return work;
  };
  Work from_ycbcr = done(Way::drop_in);
  from_ycbcr.is_ycbcr = true;
  const Work balanced = at_effort(Effort::balanced, false);

  const auto decode = Direction::decode;
  const auto encode = Direction::encode;
  std::vector<Workload> rows;
  for (const Direction direction : {decode, encode}) {
    const auto add = [&](const std::string& suffix, const std::string& description, Content content,
                         const Work& work, Vectors vectors = Vectors::avx512_vbmi) {
      const std::string verb = direction == decode ? "decode" : "encode";
      rows.push_back({verb + suffix, description, direction, content, work, vectors});
    };
    add("", "quality 90, 4:2:0, one thread", images, usual);
    add("-2t", "two threads, no restart markers", images, on_two_threads(usual));
    add("-q75", "quality 75", images, at_quality(75));
    add("-q95", "quality 95, 4:4:4", images, at_quality(95, Subsampling::s444));
    if (direction == decode) {
      add("-progressive", "cjpeg's progression", images, progressive);
      add("-progressive-2t", "the same on two threads", images, on_two_threads(progressive));
      add("-progressive-sse4", "128-bit vectors, against SSE2", images, progressive, Vectors::sse4);
      add("-500x375", "small images with optimal codes", web_size, optimal);
      add("-500x375-avx2", "the same with AVX-512 off", web_size, optimal, Vectors::avx2);
      add("-85x60", "thumbnails", thumbnails, usual);
      add("-85x60-optimal", "the same with optimal codes", thumbnails, optimal);
      add("-cmyk", "YCCK to CMYK, not subsampled", inks, ycck);
      add("-411", "4:1:1", images, quarter_chroma);
      add("-turned", "a quarter turn, against none", images, turned);
      add("-srgb", "with an sRGB profile", images, in_colors_of(kSrgbPrimaries));
      add("-p3", "Display P3 to sRGB, against no conversion", images,
          in_colors_of(kDisplayP3Primaries));
      add("-files", "the JPEG inputs as they are", jpegs, usual);
      add("-eighth", "at 1/8 scale", images, eighth);
      add("-eighth-progressive", "the same with cjpeg's progression", images, progressive_eighth);
      add("-4kb", "fed 4 KB at a time", images, done(Way::in_pieces));
      add("-64x64-reused", "small images, both decoders reused", tiles, done(Way::reused));
    } else {
      add("-balanced", "against optimal codes", images, balanced);
      add("-balanced-500x375", "the same on small images", web_size, balanced);
      add("-balanced-avx2", "the same on large ones, with AVX-512 off", images, balanced,
          Vectors::avx2);
      add("-best", "progressive, against optimal codes", images, at_effort(Effort::best, true));
    }
    add("-planar", "Y, Cb and Cr, against raw data", images, done(Way::planar));
    add("-libjpeg", "through the drop-in, one row a call", images, done(Way::drop_in));
    add("-libjpeg-cmyk", "the same with CMYK", inks, done(Way::drop_in));
    if (direction == decode) {
      add("-libjpeg-32x32", "the same with a new object for each icon, in a fresh C program", icons,
          done(Way::fresh_program));
      Work own_codes = done(Way::fresh_program);
      own_codes.peer.optimize = true;
      add("-libjpeg-32x32-optimal", "the same with optimal codes", icons, own_codes);
      add("-libjpeg-restarts", "through the drop-in, with a restart after every MCU", images,
          dropped_in(restarts));
    } else {
      add("-libjpeg-ycbcr", "the same from YCbCr", images, from_ycbcr);
    }
    add("-avx2", "AVX-512 off", images, usual, Vectors::avx2);
    add("-sse4", "128-bit vectors, against SSE2", images, usual, Vectors::sse4);
    add("-avx2-2t", "AVX-512 off, two threads", images, on_two_threads(usual), Vectors::avx2);
    add("-64x64", "small images, with set-up", tiles, usual);
    add("-flat", "one color", flat, usual);
    add("-pattern", "one MCU repeated", pattern, usual);
    add("-noise", "noise at quality 100", noise, at_quality(100));
    add("-restarts", "a restart after every MCU", images, restarts);
    Work large = usual;
    large.with_stb = false;  // it would take most of the run
    add("-10mp", "10 megapixels", megapixels_10, large);
    add("-100mp", "100 megapixels", megapixels_100, large);
  }

  Work arithmetic = done(Way::one_call);
  arithmetic.peer.arithmetic = true;
  rows.push_back({"arithmetic", "decoding arithmetic codes", decode, images, arithmetic});
  arithmetic.peer.progressive = true;
  rows.push_back(
      {"arithmetic-progressive", "the same with cjpeg's progression", decode, images, arithmetic});
  for (const auto& [name, depth] : {std::pair<std::string, Depth>{"12-bit", Depth::twelve_bits},
                                    {"lossless", Depth::lossless_12_bits}}) {
    Work deep = done(Way::one_call);
    deep.depth = depth;
    rows.push_back({name, "decoding to 16 bits, against an 8-bit file", decode, images, deep});
    rows.push_back({name + "-10mp", "the same at 10 megapixels", decode, megapixels_10, deep});
    rows.push_back({name + "-40mp", "the same at 40 megapixels", decode, megapixels_40, deep});
  }
  return rows;
}

std::vector<Image> make_content(Content content, const std::vector<Image>& images) {
  constexpr Rect kUsualSize{0, 0, 2048, 1536};
  switch (content) {
    case Content::tiles:
      return tiles_of(images, 64);
    case Content::icons:
      return tiles_of(images, 32);
    case Content::web_size:
      return small_copies(images, {500, 375}, 50);
    case Content::thumbnails:
      return small_copies(images, {85, 60}, 500);
    case Content::inks:
      return as_inks(images);
    case Content::flat:
      return only(support::tiled(support::noise(1, 1).view(), kUsualSize));
    case Content::pattern:
      return only(support::tiled(support::noise(16, 16).view(), kUsualSize));
    case Content::noise:
      return only(support::noise(kUsualSize.width, kUsualSize.height));
    case Content::megapixels_10:
      return only(support::tiled(images.front().view(), {0, 0, 4000, 2500}));
    case Content::megapixels_40:
      return only(support::tiled(images.front().view(), {0, 0, 8000, 5000}));
    case Content::megapixels_100:
      return only(support::tiled(images.front().view(), {0, 0, 12500, 8000}));
    default:
      return images;
  }
}

}  // namespace huffjpeg::bench
