// Each row differs from the main one (quality 90, 4:2:0, effort fast, one thread) as it says.
#include "tools/measure/speed/workloads.h"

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
std::vector<Image> tiles_of(const std::vector<Image>& images) {
  constexpr int kCount = 500, kSide = 64;
  std::vector<Image> tiles;
  for (int i = 0; i < kCount; ++i) {
    const ImageView image = images[i % images.size()].view();
    tiles.push_back(support::tiled(image, {i * 331, i * 197, kSide, kSide}));
  }
  return tiles;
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

  const auto decode = Direction::decode;
  const auto encode = Direction::encode;
  std::vector<Workload> rows;
  for (const Direction direction : {decode, encode}) {
    const auto add = [&](const std::string& suffix, const std::string& description, Content content,
                         const Work& work, bool avx512 = true) {
      const std::string verb = direction == decode ? "decode" : "encode";
      rows.push_back({verb + suffix, description, direction, content, work, avx512});
    };
    add("", "quality 90, 4:2:0, one thread", images, usual);
    add("-2t", "two threads, no restart markers", images, on_two_threads(usual));
    add("-q75", "quality 75", images, at_quality(75));
    add("-q95", "quality 95, 4:4:4", images, at_quality(95, Subsampling::s444));
    if (direction == decode) {
      add("-progressive", "cjpeg's progression", images, progressive);
      add("-files", "the JPEG inputs as they are", jpegs, usual);
      add("-eighth", "at 1/8 scale", images, eighth);
      add("-4kb", "fed 4 KB at a time", images, done(Way::in_pieces));
      add("-64x64-reused", "small images, both decoders reused", tiles, done(Way::reused));
    } else {
      add("-balanced", "against optimal codes", images, at_effort(Effort::balanced, false));
      add("-best", "progressive, against optimal codes", images, at_effort(Effort::best, true));
    }
    add("-planar", "Y, Cb and Cr, against raw data", images, done(Way::planar));
    add("-libjpeg", "through the drop-in, one row a call", images, done(Way::drop_in));
    add("-avx2", "AVX-512 off", images, usual, false);
    add("-avx2-2t", "AVX-512 off, two threads", images, on_two_threads(usual), false);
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
      return tiles_of(images);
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
