// Image files for tests to read, made from their parts.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tools/jpegtool/imageio/deflate.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/png_chunks.h"

namespace huffjpeg::imageio {

inline std::string bytes(std::initializer_list<std::uint8_t> values) {
  return {values.begin(), values.end()};
}

inline std::string deflated(const std::string& data) {
  return std::string(text_of(zlib_compress(bytes_of(data), 1)));
}

using PngChunks = std::vector<std::pair<std::string, std::string>>;  // types and data

inline std::string png_of_chunks(const png::Header& header, const PngChunks& chunks) {
  std::vector<std::uint8_t> file = png::start_file(header);
  for (const auto& [type, data] : chunks) png::append_chunk(file, type, bytes_of(data));
  png::append_chunk(file, "IEND", {});
  return std::string(text_of(file));
}

// Each of the rows starts with its filter. The image data is split over two chunks.
inline std::string make_png(const png::Header& header, const std::string& rows,
                            PngChunks chunks = {}) {
  const std::string stream = deflated(rows);
  chunks.emplace_back("IDAT", stream.substr(0, stream.size() / 2));
  chunks.emplace_back("IDAT", stream.substr(stream.size() / 2));
  return png_of_chunks(header, chunks);
}

// The samples of an ImageView or a Raster, without padding.
template <class Rows>
std::string samples_of(const Rows& rows, int channels) {
  std::string samples;
  for (int y = 0; y < rows.height; ++y) {
    samples += text_of({rows.row(y), static_cast<std::size_t>(rows.width * channels)});
  }
  return samples;
}

inline Picture picture_of(const std::string& file, const ReadOptions& options = {}) {
  return parse_image(Buffer(bytes_of(file)), options);
}

inline std::string pixels_of(const Picture& picture) {
  return samples_of(picture.view, bytes_per_pixel(picture.view.format));
}

inline std::string big_endian_words(std::initializer_list<std::uint32_t> values) {
  std::vector<std::uint8_t> data;
  for (const std::uint32_t value : values) files::append_big_endian32(data, value);
  return std::string(text_of(data));
}

// Enough of an ICC profile to say what it is for: "RGB ", "GRAY" or "CMYK". It has a header and
// lists one table, whose bytes are filler.
inline std::string profile_for(const std::string& color_space) {
  return big_endian_words({220, 0, 0x02100000}) + "mntr" + color_space + "XYZ " +
         std::string(12, 0) + "acsp" + std::string(88, 0) + big_endian_words({1}) + "A2B0" +
         big_endian_words({144, 76}) + std::string(76, '\2');
}

inline std::string exif_with_orientation(std::uint8_t value) {
  return bytes({'M', 'M', 0, 42, 0, 0, 0,     8, 0, 1, 0x01, 0x12, 0,
                3,   0,   0, 0,  1, 0, value, 0, 0, 0, 0,    0,    0});
}

}  // namespace huffjpeg::imageio
