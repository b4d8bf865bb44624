// Image files for tests to read, made from their parts.
#pragma once

#include <libdeflate.h>

#include <string>
#include <utility>
#include <vector>

#include "tools/jpegtool/imageio/deflate.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/libpng.h"

namespace huffjpeg::imageio {

inline std::string bytes(std::initializer_list<std::uint8_t> values) {
  return {values.begin(), values.end()};
}

inline std::string big_endian_words(std::initializer_list<std::uint32_t> values) {
  std::string data;
  for (const std::uint32_t value : values) {
    for (const int shift : {24, 16, 8, 0}) data += static_cast<char>(value >> shift);
  }
  return data;
}

inline std::string deflated(const std::string& data) {
  return std::string(text_of(zlib_compress(bytes_of(data), 1)));
}

using PngChunks = std::vector<std::pair<std::string, std::string>>;  // types and data

inline const std::string kPngSignature = "\x89PNG\r\n\x1A\n";

inline std::string png_chunk(const std::string& type, const std::string& data) {
  const std::string body = type + data;
  return big_endian_words({static_cast<std::uint32_t>(data.size())}) + body +
         big_endian_words({libdeflate_crc32(0, body.data(), body.size())});
}

inline std::string png_of_chunks(const png::Header& header, const PngChunks& chunks) {
  const std::string kind =
      bytes({static_cast<std::uint8_t>(header.depth), static_cast<std::uint8_t>(header.color_type),
             0, 0, header.interlaced});
  std::string file =
      kPngSignature + png_chunk("IHDR", big_endian_words({header.width, header.height}) + kind);
  for (const auto& [type, data] : chunks) file += png_chunk(type, data);
  return file + png_chunk("IEND", "");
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

// The messages that the command shows as notes, or else the others.
inline std::vector<std::string> warnings_of(const Picture& picture, bool notes = false) {
  std::vector<std::string> messages;
  for (const Warning& warning : picture.warnings) {
    if ((warning.code == WarningCode::converted) == notes) messages.push_back(warning.message);
  }
  return messages;
}
inline std::vector<std::string> notes_of(const Picture& picture) {
  return warnings_of(picture, true);
}

inline std::string pixels_of(const Picture& picture) {
  return samples_of(picture.view, bytes_per_pixel(picture.view.format));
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
