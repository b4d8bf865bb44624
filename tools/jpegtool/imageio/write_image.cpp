// Writes image files. BMP and TGA come from stb_image_write, with the metadata added here.
#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/imageio/bmp_header.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/png_writer.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::imageio {
namespace {

std::span<const std::uint16_t> deep_row(const ImageView& image, int y) {
  return {reinterpret_cast<const std::uint16_t*>(image.row(y)),
          static_cast<std::size_t>(image.width) * bytes_per_pixel(image.format) / 2};
}

void write_bmp(files::OutputFile& out, const ImageView& image, const Metadata& metadata) {
  const std::vector<std::uint8_t> file = stb::bmp(image);
  Bmp bmp = parse_bmp(file);
  bmp.header.metadata.density = metadata.density;
  // stb stores gray as color, which a gray profile would not fit.
  if (image.format == PixelFormat::rgb) bmp.header.metadata.icc = metadata.icc;
  out.write(assemble_bmp(bmp));
}

// `pixels` is a format of 8 bits, which gives the channels.
std::string netpbm_header(const ImageView& image, PixelFormat pixels, FileFormat format,
                          int precision) {
  const std::string width = std::to_string(image.width);
  const std::string height = std::to_string(image.height);
  const std::string maximum = std::to_string((1 << precision) - 1);
  const bool gray = pixels == PixelFormat::gray;
  if (format != FileFormat::pam)
    return (gray ? "P5\n" : "P6\n") + width + " " + height + "\n" + maximum + "\n";
  const char* colors = pixels == PixelFormat::cmyk ? "CMYK" : "RGB";
  return "P7\nWIDTH " + width + "\nHEIGHT " + height + "\nDEPTH " +
         std::to_string(bytes_per_pixel(pixels)) + "\nMAXVAL " + maximum + "\nTUPLTYPE " +
         (gray ? "GRAYSCALE" : colors) + "\nENDHDR\n";
}

void store_big_endian(std::span<const std::uint16_t> samples, std::size_t sample_bytes,
                      std::uint8_t* out) {
  for (const std::uint16_t sample : samples) {
    if (sample_bytes == 2) *out++ = static_cast<std::uint8_t>(sample >> 8);
    *out++ = static_cast<std::uint8_t>(sample);
  }
}

// A PGM's pixels must be gray already.
void write_deep_netpbm(files::OutputFile& out, const ImageView& image, FileFormat format,
                       int precision) {
  const int copies = format == FileFormat::ppm && image.format == PixelFormat::gray16 ? 3 : 1;
  out.write(bytes_of(netpbm_header(
      image, copies == 3 ? PixelFormat::rgb : with_bits(image.format, 8), format, precision)));
  constexpr std::size_t kBytesAtOnce = 1 << 17;
  const std::size_t sample_bytes = precision > 8 ? 2 : 1;
  const std::size_t row_bytes = deep_row(image, 0).size() * copies * sample_bytes;
  std::vector<std::uint8_t> rows(kBytesAtOnce + row_bytes);
  std::vector<std::uint16_t> copied;
  std::size_t size = 0;
  for (int y = 0; y < image.height; ++y) {
    std::span<const std::uint16_t> samples = deep_row(image, y);
    if (copies != 1) {
      copied.clear();
      for (const std::uint16_t sample : samples) copied.insert(copied.end(), copies, sample);
      samples = copied;
    }
    store_big_endian(samples, sample_bytes, &rows[size]);
    size += row_bytes;
    if (size >= kBytesAtOnce || y == image.height - 1)
      out.write(ByteSpan(rows.data(), std::exchange(size, 0)));
  }
}

void write_netpbm(files::OutputFile& out, ImageView image, FileFormat format) {
  PixelFormat wanted = image.format;
  if (format == FileFormat::ppm) wanted = PixelFormat::rgb;
  if (format == FileFormat::pgm) wanted = PixelFormat::gray;
  const std::ptrdiff_t row_size = std::ptrdiff_t{image.width} * bytes_per_pixel(wanted);
  Picture packed;
  if (image.format != wanted || (image.stride != 0 && image.stride != row_size)) {
    packed = convert(image, wanted);
    image = packed.view;
  }
  out.write(bytes_of(netpbm_header(image, wanted, format, 8)));
  out.write(ByteSpan(image.data, row_size * image.height));
}

}  // namespace

std::vector<std::string> metadata_without_place(const Metadata& metadata, PixelFormat pixels,
                                                FileFormat format) {
  std::vector<std::string> names;
  if (format == FileFormat::png) return names;
  if (!metadata.icc.empty() && !holds_profile(format, pixels)) names.emplace_back("ICC profile");
  if (!metadata.exif.empty()) names.emplace_back("Exif");
  if (!metadata.xmp.empty()) names.emplace_back("XMP");
  if (!metadata.comments.empty()) names.emplace_back("comments");
  // Nearly every file has a density, but it changes the picture only if its pixels are not square.
  // A BMP holds only a density that has a unit.
  if (metadata.density && metadata.density->x != metadata.density->y &&
      (format != FileFormat::bmp || metadata.density->unit == Density::Unit::none)) {
    names.emplace_back("shape of the pixels");
  }
  return names;
}

void write_image(files::OutputFile& out, Picture picture, const Metadata& metadata,
                 FileFormat format) {
  if (format == FileFormat::png)
    return write_png(std::move(picture), metadata, [&](ByteSpan bytes) { out.write(bytes); });
  const ImageView& image = picture.view;
  if (has_16_bits(image.format)) return write_deep_netpbm(out, image, format, picture.precision);
  if (format == FileFormat::bmp) return write_bmp(out, image, metadata);
  if (format == FileFormat::tga) return out.write(stb::tga(image));
  write_netpbm(out, image, format);
}

bool holds_profile(FileFormat format, PixelFormat pixels) {
  return format == FileFormat::png || (format == FileFormat::bmp && pixels == PixelFormat::rgb);
}

bool holds_depth(FileFormat format) {
  return format != FileFormat::bmp && format != FileFormat::tga;
}

bool can_write(FileFormat format) {
  using enum FileFormat;
  constexpr std::array kWritten = {png, bmp, tga, pnm, ppm, pgm, pam};
  return std::ranges::count(kWritten, format) != 0;
}

}  // namespace huffjpeg::imageio
