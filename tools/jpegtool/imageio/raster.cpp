// Size limits, and the removal of transparency.
#include "tools/jpegtool/imageio/raster.h"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <numeric>
#include <string>
#include <utility>

#include "tools/jpegtool/imageio/color_management.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/metadata.h"

namespace huffjpeg::imageio {
namespace {

bool is_gray(const std::uint8_t* rgb) { return rgb[0] == rgb[1] && rgb[1] == rgb[2]; }

template <class Test>
bool all_pixels(const Raster& raster, Test test) {
  for (int y = 0; y < raster.height; ++y) {
    for (int x = 0; x < raster.width; ++x) {
      if (!test(raster.row(y) + x * raster.channels)) return false;
    }
  }
  return true;
}

// Rewrites each row in place without its alpha. Returns whether any background shows.
template <int kColors>
bool blend(Raster& raster, Color background) {
  bool shows = false;
  for (int y = 0, width = raster.width; y < raster.height; ++y) {
    std::uint8_t* row = raster.row(y);
    for (int x = 0; x < width; ++x) {
      std::uint8_t pixel[kColors + 1];
      std::memcpy(pixel, row + x * (kColors + 1), sizeof pixel);
      std::uint8_t* out = row + x * kColors;
      std::memcpy(out, pixel, sizeof pixel);  // one move; the next pixel covers the spare byte
      const int alpha = pixel[kColors];
      if (alpha == 255) continue;
      shows = true;
      for (int c = 0; c < kColors; ++c) {
        out[c] = to_8_bits(pixel[c] * alpha + background[c] * (255 - alpha), 255 * 255);
      }
    }
  }
  raster.channels = kColors;
  return shows;
}

// A gray profile cannot describe the colors that result, so it is applied here and goes.
void widen_gray_and_alpha(Raster& raster) {
  std::vector<std::uint8_t>& icc = raster.picture.metadata.icc;
  std::array<std::uint8_t, 256> ramp{};
  std::iota(ramp.begin(), ramp.end(), 0);
  const Resized levels =
      value_or_throw(resize({ramp.data(), 256, 1, 0, PixelFormat::gray}, {.profile = icc}));
  if (profile_fits(icc, PixelFormat::gray)) icc.clear();
  const Buffer storage = std::move(raster.picture.storage);
  const std::uint8_t* from = raster.data;
  const std::ptrdiff_t stride = raster.stride;
  raster.allocate(raster.width, raster.height, 4);
  for (int y = 0; y < raster.height; ++y) {
    for (int x = 0; x < raster.width; ++x) {
      const std::uint8_t* pixel = from + y * stride + 2 * x;
      *std::fill_n(raster.row(y) + 4 * x, 3, levels.image.pixels[pixel[0]]) = pixel[1];
    }
  }
}

void keep_first_of_three_channels(Raster& raster) {
  for (int y = 0; y < raster.height; ++y) {
    std::uint8_t* row = raster.row(y);
    for (int x = 0; x < raster.width; ++x) row[x] = row[3 * x];
  }
  raster.channels = 1;
}

std::string name_of(Color color) {
  if (color == kPureWhite) return "white";
  char text[8];
  std::snprintf(text, sizeof text, "#%02x%02x%02x", color[0], color[1], color[2]);
  return text;
}

// The background as the picture's profile has it.
Color stored_background(const Picture& picture, Color background, PixelFormat format) {
  const std::vector<std::uint8_t>& icc = picture.metadata.icc;
  return profile_fits(icc, format) ? srgb_in_profile(background, icc) : background;
}

void note_blending(Picture& picture, Color background) {
  picture.note("transparency was blended onto " + name_of(background));
}

Picture flatten_deep(const DeepRaster& deep, Picture picture, Color background) {
  const std::uint32_t most = (1U << deep.precision) - 1;
  const std::span samples = deep.samples();
  const std::size_t channels = deep.channels;
  bool shows = false;
  for (std::size_t i = channels - 1; i < samples.size() && channels % 2 == 0; i += channels)
    shows = shows || samples[i] != most;
  const bool stays_gray = channels <= 2 && (!shows || is_gray(background.data()));
  const Color behind =
      stored_background(picture, background, stays_gray ? PixelFormat::gray : PixelFormat::rgb);
  auto* out = reinterpret_cast<std::uint16_t*>(
      picture
          .allocate(deep.width, deep.height, stays_gray ? PixelFormat::gray16 : PixelFormat::rgb16)
          .data);
  for (std::size_t i = 0; i < samples.size(); i += channels) {
    const std::uint32_t alpha = shows ? samples[i + channels - 1] : most;
    for (std::size_t c = 0; c < (stays_gray ? 1 : 3); ++c) {
      const std::uint32_t own = samples[i + (channels <= 2 ? 0 : c)];
      *out++ = static_cast<std::uint16_t>(
          alpha == most
              ? own
              : (own * alpha + rescaled(behind[c], 255, most) * (most - alpha) + most / 2) / most);
    }
  }
  picture.precision = deep.precision;
  if (shows) note_blending(picture, background);
  return picture;
}

}  // namespace

void Raster::hold(Buffer samples, int new_width, int new_height, int new_channels) {
  picture.storage = std::move(samples);
  data = picture.storage.data();
  width = new_width;
  height = new_height;
  channels = new_channels;
  stride = std::ptrdiff_t{width} * channels;
}

void Raster::allocate(int new_width, int new_height, int new_channels) {
  const std::size_t size = static_cast<std::size_t>(new_width) * new_height * new_channels;
  hold(Buffer(size), new_width, new_height, new_channels);
}

void Raster::allocate(int new_width, int new_height, int new_channels, int precision) {
  if (precision == 8) return allocate(new_width, new_height, new_channels);
  hold({}, new_width, new_height, new_channels);
  deep = DeepRaster{Buffer(2 * stride * height), width, height, channels, precision};
}

template <class Sample>
void Raster::put(int x, int y, int channel, const Sample* samples, int step, int count,
                 std::span<const std::uint16_t> levels) {
  const auto put_into = [=, mask = levels.size() - 1, apart = channels]<class Out>(Out* out) {
    for (int i = 0; i < count; ++i)
      out[i * apart] = static_cast<Out>(levels[samples[i * step] & mask]);
  };
  const std::ptrdiff_t first = y * stride + x * channels + channel;
  deep ? put_into(reinterpret_cast<std::uint16_t*>(deep->storage.data()) + first)
       : put_into(data + first);
}
template void Raster::put(int, int, int, const std::uint8_t*, int, int,
                          std::span<const std::uint16_t>);
template void Raster::put(int, int, int, const std::uint16_t*, int, int,
                          std::span<const std::uint16_t>);

void divide_by_alpha(Raster& raster) {
  const auto divide = [&]<class Sample>(Sample* pixel, std::uint32_t most) {
    for (Sample* const end = pixel + raster.stride * raster.height; pixel < end;
         pixel += raster.channels) {
      const std::uint32_t alpha = pixel[raster.channels - 1];
      for (int c = 0; c < raster.channels - 1 && alpha != 0 && alpha != most; ++c)
        pixel[c] = static_cast<Sample>(std::min(rescaled(pixel[c], alpha, most), most));
    }
  };
  if (!raster.deep) return divide(raster.data, 255);
  divide(reinterpret_cast<std::uint16_t*>(raster.deep->storage.data()),
         (1U << raster.deep->precision) - 1);
}

void check_size(std::int64_t width, std::int64_t height, int memory_per_pixel,
                const Limits& limits) {
  const std::string size = std::to_string(width) + "x" + std::to_string(height);
  if (width < 1 || height < 1) throw FormatError("the header gives an impossible size, " + size);
  if (width > 65535 || height > 65535) {
    throw FormatError(size + " is over JPEG's limit of 65535 pixels a side");
  }
  const auto pixels = static_cast<std::uint64_t>(width * height);
  if (pixels > limits.max_pixels) {
    throw FormatError(
        with_advice(size + " is over the limit of " + std::to_string(limits.max_pixels) + " pixels",
                    Remedy::max_pixels));
  }
  if (pixels * memory_per_pixel > limits.max_memory) {
    throw FormatError(with_advice(size + " needs more than the memory limit of " +
                                      std::to_string(limits.max_memory) + " bytes",
                                  Remedy::max_memory));
  }
}

void make_blank_alpha_opaque(Raster& raster) {
  const int alpha = raster.channels - 1;
  if (raster.channels % 2 != 0 ||
      !all_pixels(raster, [&](const std::uint8_t* pixel) { return pixel[alpha] == 0; })) {
    return;
  }
  for (int y = 0; y < raster.height; ++y) {
    for (int x = 0; x < raster.width; ++x) raster.row(y)[x * raster.channels + alpha] = 255;
  }
}

Picture flatten(Raster raster, Color background) {
  if (raster.deep) return flatten_deep(*raster.deep, std::move(raster.picture), background);
  if (raster.channels == 2 && !is_gray(background.data()) &&
      !all_pixels(raster, [](const std::uint8_t* pixel) { return pixel[1] == 255; })) {
    widen_gray_and_alpha(raster);
  }
  if (raster.channels % 2 == 0) {
    const Color stored = stored_background(
        raster.picture, background, raster.channels == 2 ? PixelFormat::gray : PixelFormat::rgb);
    if (raster.channels == 2 ? blend<1>(raster, stored) : blend<3>(raster, stored))
      note_blending(raster.picture, background);
  }
  if (raster.may_be_gray && raster.channels == 3 &&
      !profile_fits(raster.picture.metadata.icc, PixelFormat::rgb) && all_pixels(raster, is_gray)) {
    keep_first_of_three_channels(raster);
  }
  raster.picture.view = {raster.data, raster.width, raster.height, raster.stride,
                         raster.channels == 1 ? PixelFormat::gray : PixelFormat::rgb};
  return std::move(raster.picture);
}

}  // namespace huffjpeg::imageio
