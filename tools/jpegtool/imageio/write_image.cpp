// Writes PNG, BMP and TGA through stb_image_write, adding the metadata, and Netpbm's formats.
#include <string>

#include "tools/jpegtool/imageio/bmp_header.h"
#include "tools/jpegtool/imageio/file_io.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/png_metadata.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::imageio {
namespace {

void write_png(OutputFile& out, const ImageView& image, const Metadata& metadata) {
  const std::vector<std::uint8_t> file = stb::png(image);
  const std::size_t header_size = png::start_file({}).size();
  out.write(ByteSpan(file).first(header_size));
  out.write(png::metadata_chunks(metadata));
  out.write(ByteSpan(file).subspan(header_size));
}

void write_bmp(OutputFile& out, const ImageView& image, const Metadata& metadata) {
  const std::vector<std::uint8_t> file = stb::bmp(image);
  Bmp bmp = parse_bmp(file);
  bmp.header.metadata.density = metadata.density;
  // stb stores gray as color, which a gray profile would not fit.
  if (image.format == PixelFormat::rgb) bmp.header.metadata.icc = metadata.icc;
  out.write(assemble_bmp(bmp));
}

std::string netpbm_header(const ImageView& image, FileFormat format) {
  const std::string width = std::to_string(image.width);
  const std::string height = std::to_string(image.height);
  const bool gray = image.format == PixelFormat::gray;
  if (format != FileFormat::pam) return (gray ? "P5\n" : "P6\n") + width + " " + height + "\n255\n";
  const char* colors = image.format == PixelFormat::cmyk ? "CMYK" : "RGB";
  return "P7\nWIDTH " + width + "\nHEIGHT " + height + "\nDEPTH " +
         std::to_string(bytes_per_pixel(image.format)) + "\nMAXVAL 255\nTUPLTYPE " +
         (gray ? "GRAYSCALE" : colors) + "\nENDHDR\n";
}

void write_netpbm(OutputFile& out, ImageView image, FileFormat format) {
  PixelFormat wanted = image.format;
  if (format == FileFormat::ppm) wanted = PixelFormat::rgb;
  if (format == FileFormat::pgm) wanted = PixelFormat::gray;
  const std::ptrdiff_t row_size = std::ptrdiff_t{image.width} * bytes_per_pixel(wanted);
  Picture packed;
  if (image.format != wanted || (image.stride != 0 && image.stride != row_size)) {
    packed = convert(image, wanted);
    image = packed.view;
  }
  out.write(bytes_of(netpbm_header(image, format)));
  out.write(ByteSpan(image.data, row_size * image.height));
}

}  // namespace

std::vector<std::string> metadata_without_place(const Metadata& metadata, PixelFormat pixels,
                                                FileFormat format) {
  std::vector<std::string> names;
  if (format == FileFormat::png) return names;
  const bool holds_profile = format == FileFormat::bmp && pixels == PixelFormat::rgb;
  if (!metadata.icc.empty() && !holds_profile) names.emplace_back("ICC profile");
  if (!metadata.exif.empty()) names.emplace_back("Exif");
  if (!metadata.xmp.empty()) names.emplace_back("XMP");
  if (!metadata.comments.empty()) names.emplace_back("comments");
  // Nearly every file has a density, but it changes the picture only if its pixels are not square.
  if (metadata.density && metadata.density->x != metadata.density->y && format != FileFormat::bmp) {
    names.emplace_back("shape of the pixels");
  }
  return names;
}

void write_image(OutputFile& out, const ImageView& image, const Metadata& metadata,
                 FileFormat format) {
  if (format == FileFormat::png) return write_png(out, image, metadata);
  if (format == FileFormat::bmp) return write_bmp(out, image, metadata);
  if (format == FileFormat::tga) return out.write(stb::tga(image));
  write_netpbm(out, image, format);
}

bool can_write(FileFormat format) {
  return format != FileFormat::jpeg && format != FileFormat::gif;
}

}  // namespace huffjpeg::imageio
