// Reads the first page of a TIFF: decides what its samples mean, and makes gray or RGB of them.
#include <algorithm>
#include <string>
#include <utility>

#include "tools/jpegtool/files/parallel.h"
#include "tools/jpegtool/imageio/color_spaces.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/tiff_metadata.h"
#include "tools/jpegtool/imageio/tiff_samples.h"

namespace huffjpeg::imageio {
namespace {

using tiff::ChannelSource;
using tiff::Directory;
using tiff::Layout;

enum class ColorModel { gray, rgb, palette, cmyk, lab, other };

Directory first_page(ByteSpan file, Picture& picture) {
  const std::optional<Directory> first = tiff::first_directory(file);
  if (!first) throw FormatError("the TIFF is cut short or corrupt: it has no directory");
  std::optional<Directory> page;
  std::optional<Directory> next = first;
  constexpr int kMostDirectories = 64;  // more than the levels of any pyramid
  for (int i = 0; next && i < kMostDirectories; ++i) {
    if (!next->is_auxiliary() && page) {
      picture.note("only the first of the pages was read");
      break;
    }
    if (!next->is_auxiliary()) page = next;
    const std::uint64_t offset = next->next == next->offset ? 0 : next->next;
    next = tiff::directory_at(file, offset);
    if (!next && offset != 0)
      picture.warn(WarningCode::junk, "what follows the first page is cut short or corrupt");
  }
  if (!page) page = first;
  if (std::ranges::any_of(page->entries, &tiff::Entry::is_cut_off))
    throw FormatError("the TIFF is cut short");
  return *std::move(page);
}

// libtiff converts the `other` ones, such as YCbCr with subsampling and no JPEG.
ColorModel color_model_of(const Layout& layout, const Directory& page) {
  if (layout.compression == COMPRESSION_OJPEG) return ColorModel::other;
  switch (layout.photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
      return ColorModel::gray;
    case PHOTOMETRIC_RGB:
      return ColorModel::rgb;
    case PHOTOMETRIC_PALETTE:
      return ColorModel::palette;
    case PHOTOMETRIC_SEPARATED:
      if (page.number(TIFFTAG_INKSET).value_or(INKSET_CMYK) == INKSET_CMYK) return ColorModel::cmyk;
      throw FormatError("the TIFF has other inks than CMYK, which is not supported");
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
      return layout.samples < 3 ? ColorModel::gray : ColorModel::lab;
    case PHOTOMETRIC_YCBCR:
      if (layout.samples == 1) return ColorModel::gray;
      return layout.compression == COMPRESSION_JPEG && !layout.has_planes && layout.samples == 3
                 ? ColorModel::rgb
                 : ColorModel::other;
    default:
      return ColorModel::other;
  }
}

int color_samples(ColorModel model) {
  if (model == ColorModel::gray || model == ColorModel::palette) return 1;
  return model == ColorModel::cmyk ? 4 : 3;
}

// A signed sample's lowest value becomes 0.
void make_unsigned(std::vector<std::uint16_t>& levels) {
  std::rotate(levels.begin(), levels.begin() + std::ssize(levels) / 2, levels.end());
}

std::vector<ChannelSource> palette_sources(const Layout& layout) {
  const std::size_t size = std::size_t{1} << layout.bits;
  // The entries should have 16 bits, but some writers give 8.
  const bool has_8_bits = std::ranges::all_of(layout.palette, [&](const std::uint16_t* entries) {
    return *std::max_element(entries, entries + size) < 256;
  });
  std::vector<ChannelSource> channels;
  for (const std::uint16_t* entries : layout.palette) {
    std::vector<std::uint16_t> levels(entries, entries + size);
    for (std::uint16_t& level : levels) level = has_8_bits ? level : to_8_bits(level, 65535);
    channels.push_back({0, std::move(levels)});
  }
  return channels;
}

std::vector<ChannelSource> color_sources(const Layout& layout, ColorModel model, int precision) {
  if (model == ColorModel::palette) return palette_sources(layout);
  std::vector<ChannelSource> channels;
  for (int c = 0; c < color_samples(model); ++c) {
    std::vector<std::uint16_t> levels = scaled_levels(layout.bits, precision);
    if (layout.photometric == PHOTOMETRIC_MINISWHITE) std::ranges::reverse(levels);
    if (layout.photometric == PHOTOMETRIC_CIELAB ? c > 0 : layout.sample_format == SAMPLEFORMAT_INT)
      make_unsigned(levels);
    channels.push_back({c, std::move(levels)});
  }
  return channels;
}

// The library takes CMYK as Adobe's JPEGs have it, where 255 is no ink.
Resized inks_to_srgb(const Raster& inks, int top, int rows, ByteSpan profile) {
  Image band{inks.width, rows, PixelFormat::cmyk};
  band.pixels.resize(std::size_t{4} * inks.width * rows);
  const std::uint8_t* from = inks.row(top);
  for (std::size_t i = 0; i < band.pixels.size(); i += 4, from += inks.channels) {
    for (int c = 0; c < 4; ++c) band.pixels[i + c] = 255 - from[c];
  }
  return value_or_throw(resize(band.view(), {.profile = profile, .ignore_alpha = true}));
}

void convert_inks(Raster& raster, int threads) {
  const Raster inks{{std::move(raster.picture.storage)},
                    raster.data,
                    raster.width,
                    raster.height,
                    raster.channels,
                    raster.stride};
  const std::vector<std::uint8_t> profile = std::exchange(raster.picture.metadata.icc, {});
  raster.allocate(inks.width, inks.height, inks.channels - 1);
  // Each band has LittleCMS make its tables anew, so there are few.
  const int band_rows = (inks.height - 1) / std::max(threads, 1) + 1;
  bool used_profile = false;
  files::run_in_parallel((inks.height - 1) / band_rows + 1, threads, [&](std::size_t band, int) {
    const int top = static_cast<int>(band) * band_rows;
    const int rows = std::min(band_rows, inks.height - top);
    const Resized converted = profile.empty() ? Resized{} : inks_to_srgb(inks, top, rows, profile);
    const bool has_colors = converted.edit.converted_to_srgb;
    if (band == 0) used_profile = has_colors;
    const std::uint8_t* color = converted.image.pixels.data();
    const std::uint8_t* ink = inks.row(top);
    const int channels = raster.channels;
    for (std::uint8_t *out = raster.row(top), *end = raster.row(top + rows); out < end;
         out += channels, ink += channels + 1) {
      for (int c = 0; c < 3; ++c)
        out[c] = has_colors ? *color++ : to_8_bits((255 - ink[c]) * (255 - ink[3]), 255 * 255);
      if (channels == 4) out[3] = ink[4];
    }
  });
  raster.picture.note(used_profile
                          ? "CMYK was converted to sRGB through its profile"
                          : "CMYK with no usable profile was converted to RGB by a simple formula");
}

void read_through_rgba(tiff::Page& page, const Layout& layout, const Limits& limits,
                       Raster& raster) {
  // libtiff holds a copy of a strip, which may be the whole page.
  check_size(layout.width, layout.height, 4 + 4, limits);
  raster.allocate(static_cast<int>(layout.width), static_cast<int>(layout.height), 4);
  const std::span pixels(reinterpret_cast<std::uint32_t*>(raster.data),
                         raster.picture.storage.size() / 4);
  page.decode_rgba(layout, pixels.data());
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    const std::uint32_t pixel = pixels[i];
    for (int c = 0; c < 4; ++c) raster.data[4 * i + c] = static_cast<std::uint8_t>(pixel >> 8 * c);
  }
  divide_by_alpha(raster);
  raster.may_be_gray = true;
}

}  // namespace

Raster read_tiff(ByteSpan file, const ReadOptions& options) {
  Raster raster;
  Picture& picture = raster.picture;
  const Limits& limits = options.decode.limits;
  const Directory directory = first_page(file, picture);
  const auto side = [&](int tag) {
    return static_cast<std::int64_t>(
        std::min<std::uint64_t>(directory.number(tag).value_or(0), UINT32_MAX));
  };
  check_size(side(TIFFTAG_IMAGEWIDTH), side(TIFFTAG_IMAGELENGTH), 1, limits);
  tiff::Page page(file, directory.offset, limits.max_memory);
  const Layout layout = page.layout();
  const ColorModel model = color_model_of(layout, directory);
  tiff::read_metadata(file, directory, picture);
  if (model == ColorModel::lab) picture.metadata.icc.clear();  // Lab needs none
  keep_usable_profile(picture, {model == ColorModel::gray   ? PixelFormat::gray
                                : model == ColorModel::cmyk ? PixelFormat::cmyk
                                                            : PixelFormat::rgb});
  if (model == ColorModel::other) {
    read_through_rgba(page, layout, limits, raster);
    return raster;
  }

  const bool is_float = layout.sample_format == SAMPLEFORMAT_IEEEFP;
  if (layout.bits > 16 || is_float || layout.sample_format > SAMPLEFORMAT_VOID) {
    throw FormatError("the TIFF has " + std::to_string(layout.bits) +
                      (is_float ? "-bit floating-point" : "-bit") +
                      " samples, and only whole numbers of 1 to 16 bits are supported");
  }
  const int colors = color_samples(model);
  if (layout.samples < colors)
    throw FormatError("the TIFF is corrupt: it has too few samples for its colors");
  if (layout.sample_format == SAMPLEFORMAT_INT && model != ColorModel::lab)
    picture.note("signed samples were shifted so that the lowest possible value is black");
  // Old writers give a fourth sample, mean alpha, and do not say so.
  const std::uint64_t extra =
      directory.number(TIFFTAG_EXTRASAMPLES)
          .value_or(model == ColorModel::rgb && layout.samples == 4 ? EXTRASAMPLE_UNASSALPHA
                                                                    : EXTRASAMPLE_UNSPECIFIED);
  const bool has_alpha = layout.samples > colors && extra != EXTRASAMPLE_UNSPECIFIED;
  if (layout.samples > colors + (has_alpha ? 1 : 0))
    picture.drop("a channel that is neither color nor alpha");

  const bool is_plain = model == ColorModel::gray || model == ColorModel::rgb;
  const int precision = options.keep_depth && is_plain && layout.bits != 1 ? layout.bits : 8;
  std::vector<ChannelSource> channels = color_sources(layout, model, precision);
  if (has_alpha) channels.push_back({colors, scaled_levels(layout.bits, precision)});
  const int count = static_cast<int>(channels.size());
  constexpr int kMemoryToConvertInks = 4 + 3 + 4;
  const int memory = precision != 8              ? deep_memory(count)
                     : model == ColorModel::cmyk ? count + kMemoryToConvertInks
                     : count == 2                ? kGrayAndAlphaMemory
                                                 : count;
  check_size(layout.width, layout.height, memory, limits);
  raster.allocate(static_cast<int>(layout.width), static_cast<int>(layout.height), count,
                  precision);
  tiff::read_samples(file, directory, page, channels, options.decode, raster);

  if (has_alpha && extra == EXTRASAMPLE_ASSOCALPHA && (is_plain || model == ColorModel::cmyk))
    divide_by_alpha(raster);
  if (model == ColorModel::cmyk) convert_inks(raster, options.decode.threads);
  if (model == ColorModel::lab) {
    lab_to_srgb(picture.storage, count);
    picture.note("Lab was converted to sRGB");
  }
  raster.may_be_gray = model == ColorModel::palette;
  return raster;
}

}  // namespace huffjpeg::imageio
