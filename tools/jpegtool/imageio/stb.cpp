// Compiles private copies of stb_image and stb_image_write.
#include "tools/jpegtool/imageio/stb.h"

#include <climits>
#include <cstdlib>
#include <new>
#include <string>

#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/format_error.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_JPEG
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
// Zeroed, so that a table that a file fails to define is at least not garbage.
#define STBI_MALLOC(size) std::calloc(1, size)
#define STBI_REALLOC std::realloc
#define STBI_FREE std::free
#include <stb_image.h>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

namespace huffjpeg::imageio::stb {
namespace {

// stb counts bytes in an int. This leaves room for headers, padding and data that will not shrink.
constexpr std::int64_t kMaxBytes = INT_MAX / 100 * 98;

void collect(void* file, void* data, int size) {
  append(*static_cast<std::vector<std::uint8_t>*>(file),
         {static_cast<std::uint8_t*>(data), static_cast<std::size_t>(size)});
}

// `writer` is one of stb's, and `extra` is whatever it takes after the pixels.
template <class Writer, class... Extra>
std::vector<std::uint8_t> write(Writer writer, ImageView image, Extra... extra) {
  if (std::int64_t{image.width} * image.height * 3 > kMaxBytes) {
    throw FormatError("the picture is too large to write in this format; PNM can hold it");
  }
  const int channels = bytes_per_pixel(image.format);
  Picture packed;
  if (image.stride != 0 && image.stride != image.width * channels) {
    packed = convert(image, image.format);
    image = packed.view;
  }
  std::vector<std::uint8_t> file;
  if (writer(collect, &file, image.width, image.height, channels, image.data, extra...) == 0) {
    throw std::bad_alloc();
  }
  return file;
}

int size_of(ByteSpan file) {
  if (file.size() > kMaxBytes) throw FormatError("the file is too large for stb_image");
  return static_cast<int>(file.size());
}

}  // namespace

void load(ByteSpan file, Raster& raster) {
  int width = 0;
  int height = 0;
  int channels = 0;
  std::uint8_t* samples =
      stbi_load_from_memory(file.data(), size_of(file), &width, &height, &channels, 0);
  if (samples == nullptr) {
    const std::string reason = stbi_failure_reason() != nullptr ? stbi_failure_reason() : "";
    if (reason == "outofmem") throw std::bad_alloc();
    throw FormatError("stb_image cannot read the file: " + (reason.empty() ? "corrupt" : reason));
  }
  const std::size_t size = static_cast<std::size_t>(width) * height * channels;
  raster.hold(Buffer::adopt(samples, size), width, height, channels);
}

std::vector<std::uint8_t> bmp(const ImageView& image) {
  return write(stbi_write_bmp_to_func, image);
}

std::vector<std::uint8_t> tga(const ImageView& image) {
  return write(stbi_write_tga_to_func, image);
}

std::vector<std::uint8_t> jpeg(const ImageView& image, int quality) {
  return write(stbi_write_jpg_to_func, image, quality);
}

}  // namespace huffjpeg::imageio::stb
