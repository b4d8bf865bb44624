#include "tools/measure/speed/jobs.h"

#include <algorithm>
#include <chrono>
#include <functional>
#include <iomanip>
#include <limits>
#include <sstream>
#include <vector>

#include "tools/check/support/pixels.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/measure/speed/race.h"

namespace huffjpeg::bench {
namespace {

using imageio::value_or_throw;

constexpr Size kSize{4000, 3000};

// The middles of the images, at their own size.
Image mosaic(std::span<const Image> images) {
  constexpr int kInSide = 4;
  constexpr Size kPart{kSize.width / kInSide, kSize.height / kInSide};
  Image whole = support::blank(kSize.width, kSize.height);
  for (int i = 0; i < kInSide * kInSide; ++i) {
    const Image& image = images[i % images.size()];
    const Image part = support::tiled(
        image.view(), {std::max(image.width - kPart.width, 0) / 2,
                       std::max(image.height - kPart.height, 0) / 2, kPart.width, kPart.height});
    for (int y = 0; y < kPart.height; ++y) {
      std::copy_n(part.view().row(y), 3 * kPart.width,
                  support::writable(whole).row(i / kInSide * kPart.height + y) +
                      i % kInSide * 3 * kPart.width);
    }
  }
  return whole;
}

struct Job {
  std::string name;
  std::function<void()> work;
  std::string against{};  // the name of another
  double times_the_pixels = 1;
  double seconds = std::numeric_limits<double>::infinity();
};

// They take turns, and each keeps its best time.
void time_jobs(std::span<Job> jobs, double seconds) {
  using Clock = std::chrono::steady_clock;
  const auto since = [](Clock::time_point start) {
    return std::chrono::duration<double>(Clock::now() - start).count();
  };
  const Clock::time_point first = Clock::now();
  do {
    for (Job& job : jobs) {
      const Clock::time_point start = Clock::now();
      job.work();
      job.seconds = std::min(job.seconds, since(start) / job.times_the_pixels);
    }
  } while (since(first) < seconds * static_cast<double>(jobs.size()));
}

}  // namespace

std::string jobs_table(std::span<const Image> images, double seconds) {
  const Image photo = mosaic(images);
  const Jpeg upright = value_or_throw(turbo::encode(photo.view(), {.quality = 92}));
  const Jpeg larger = value_or_throw(
      turbo::encode(support::tiled(photo.view(), {0, 0, 12650, 9488}).view(), {.quality = 92}));
  Jpeg sideways = upright;
  tag_as_turned(sideways);
  Jpeg wide_gamut = upright;
  add_profile(wide_gamut, *make_profile(kDisplayP3Primaries));
  Image ready = support::blank(kSize.width, kSize.height);
  const MutableImageView turned{ready.pixels.data(), kSize.height, kSize.width};
  const std::size_t target = value_or_throw(encode(photo.view())).size();

  const auto into = [](const Jpeg& jpeg, const MutableImageView& view) {
    return [&jpeg, view] { value_or_throw(decode_into(jpeg, view)); };
  };
  const auto fitted = [](const Jpeg& jpeg, int side) {
    return [&jpeg, side] { value_or_throw(decode(jpeg, {.fit = {side, side}})); };
  };
  const auto recompressed = [&](int side, int threads) {
    return [&, side, threads] {
      value_or_throw(recompress(upright, {.fit = {side, side}, .threads = threads}));
    };
  };
  const auto aimed = [&] {
    const std::size_t size = value_or_throw(encode(photo.view(), {.target_size = target})).size();
    if (size > target || size < target - target / 50)
      throw std::runtime_error("a target size was missed");
  };
  std::vector<Job> jobs = {
      {"decode", into(upright, support::writable(ready))},
      {"decode a sideways file", into(sideways, turned), "decode"},
      {"decode Display P3 to sRGB", into(wide_gamut, support::writable(ready)), "decode"},
      {"decode to fit 1600", fitted(upright, 1600), "decode"},
      {"the same at ten times the pixels, for a tenth", fitted(larger, 5060), "decode to fit 1600",
       10},
      {"decode to fit 256", fitted(upright, 256), "decode"},
      {"recompress to fit 1600", recompressed(1600, 1), "decode"},
      {"the same on two threads", recompressed(1600, 2), "recompress to fit 1600"},
      {"recompress to fit 256", recompressed(256, 1), "decode"},
      {"encode", [&] { value_or_throw(encode(photo.view())); }},
      {"encode to that size", aimed, "encode"}};
  time_jobs(jobs, seconds);

  std::ostringstream table;
  table << std::fixed << "| Job at 4000x3000 | ms | Against | Times as long |\n|---|--:|---|--:|\n";
  for (const Job& job : jobs) {
    table << "| " << job.name << " | " << std::setprecision(1) << 1000 * job.seconds << " | "
          << job.against << " | ";
    const auto other = std::ranges::find(jobs, job.against, &Job::name);
    if (other != jobs.end()) table << std::setprecision(2) << job.seconds / other->seconds;
    table << " |\n";
  }
  return table.str();
}

}  // namespace huffjpeg::bench
