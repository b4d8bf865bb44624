// Fuzzes all the parsing in this folder. An input is used in two ways:
//
// - As a file of any format but JPEG, with its CRCs put right if it is a PNG. It must give a
//   picture or a FormatError.
// - As a recipe for a valid PNG and a valid PNM, which gets past zlib's checksum too. Our samples
//   must be stb_image's. The PNG is also read with a color chunk made of the input.
#include <array>
#include <cstdlib>
#include <string>

#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/stb_oracle.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_literals;

constexpr Limits kLimits{.max_pixels = 1 << 12};
constexpr std::size_t kRecipeSize = 5;

std::string with_right_crcs(ByteSpan input) {
  std::string file;
  ByteReader reader(input, "input");
  if (text_of(input).starts_with(kPngSignature)) {
    file = text_of(reader.take(kPngSignature.size()));
    while (reader.rest().size() >= 12 &&
           ByteReader(reader).big_endian(4) <= reader.rest().size() - 12) {
      const std::uint32_t size = reader.big_endian(4);
      const std::string type(text_of(reader.take(4)));
      file += png_chunk(type, std::string(text_of(reader.take(size))));
      reader.take(4);
    }
  }
  return file.append(text_of(reader.rest()));
}

void read_as_file(ByteSpan input) {
  if (recognize(input) == FileFormat::jpeg) return;
  try {
    const ReadOptions options{.background = {10, 20, 30}, .decode = {.limits = kLimits}};
    const Picture picture = picture_of(with_right_crcs(input), options);
    convert(picture.view, PixelFormat::gray);  // touches every sample
  } catch (const FormatError&) {
  }
}

void require_same_as_stb(const std::string& file, Raster (*read)(Buffer, const Limits&, bool)) {
  const Raster ours = read(Buffer(bytes_of(file)), kLimits, /*keep_depth=*/false);
  if (samples_of(ours, ours.channels) != samples_from_stb(file)) std::abort();
}

std::string repeat_to(ByteSpan pattern, std::size_t size) {
  std::string text;
  while (text.size() < size) text += text_of(pattern);
  return text.substr(0, size);
}

// Widens each pair of bytes to a number from 0 to 1.3, in hundred-thousandths.
std::string chromaticities_from(const std::string& pairs) {
  std::string numbers;
  for (ByteReader reader(bytes_of(pairs), "input"); !reader.rest().empty();) {
    numbers += big_endian_words({2 * reader.big_endian(2)});
  }
  return numbers;
}

void follow_png_recipe(ByteSpan recipe, ByteSpan filling) {
  using enum png::ColorType;
  png::Header header{.width = recipe[0] % 80U + 1, .height = recipe[1] % 36U + 1};
  header.color_type = std::array{gray, rgb, palette, gray_alpha, rgb_alpha}[recipe[2] % 5];
  std::string rows = repeat_to(filling, header.filtered_size());
  for (std::size_t i = 0; i < rows.size(); i += rows.size() / header.height) {
    rows[i] = static_cast<char>((rows[i] & 0xFF) % 5);
  }

  const std::string text(text_of(filling));
  const PngChunks metadata = {{"iCCP", "name\0\0"s + deflated(text)},
                              {"zTXt", "Raw profile type exif\0\0"s + deflated(text)},
                              {"iTXt", "XML:com.adobe.xmp\0"s + text},
                              {"zTXt", "Title\0\0"s + deflated(text)},
                              {"pHYs", text}};
  PngChunks chunks = {metadata[recipe[3] % metadata.size()]};
  const bool indexed = header.color_type == palette;
  if (indexed) chunks.emplace_back("PLTE", repeat_to(filling, 3 * 256));
  if (recipe[4] != 0 && header.channels() % 2 == 1) {
    chunks.emplace_back("tRNS", repeat_to(filling, indexed ? recipe[4] : 2 * header.channels()));
  }
  require_same_as_stb(make_png(header, rows, chunks), read_png);

  const PngChunks colors = {{"cICP", repeat_to(filling, 2) + bytes({0, recipe[4] % 2 != 0})},
                            {"gAMA", "\0"s + repeat_to(filling, 3)},
                            {"cHRM", chromaticities_from(repeat_to(filling, 16))}};
  chunks.push_back(colors[recipe[3] / metadata.size() % colors.size()]);
  picture_of(make_png(header, rows, chunks),
             {.background = {10, 20, 30}, .keep_depth = recipe[4] >= 128});
}

void follow_pnm_recipe(ByteSpan recipe, ByteSpan filling) {
  const int width = recipe[0] % 20 + 1;
  const int height = recipe[1] % 20 + 1;
  const int channels = recipe[2] % 2 == 0 ? 1 : 3;
  const std::array gaps = {" "s, "\r\n"s, "\t#1 2\n"s, "#\r"s};
  const std::string header = (channels == 1 ? "P5" : "P6") + gaps[recipe[3] % 4] +
                             std::to_string(width) + gaps[recipe[4] % 4] + std::to_string(height) +
                             gaps[recipe[4] / 4 % 4] + "255\n";
  require_same_as_stb(header + repeat_to(filling, width * height * channels), read_pnm);
}

}  // namespace
}  // namespace huffjpeg::imageio

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace huffjpeg::imageio;
  const ByteSpan input(data, size);
  read_as_file(input);
  if (size > kRecipeSize) {
    follow_png_recipe(input.last(kRecipeSize), input.first(size - kRecipeSize));
    follow_pnm_recipe(input.last(kRecipeSize), input.first(size - kRecipeSize));
  }
  return 0;
}
