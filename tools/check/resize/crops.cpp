// For against_pillow.py: crops JPEG FILTER SIDE. Reads "X Y WIDTH HEIGHT" from standard input,
// again and again, and writes each such crop twice as a square of RGB pixels: resized while it is
// decoded, and resized from the whole decode.
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

#include "huffjpeg/huffjpeg.h"

int main(int argc, char** argv) {
  using namespace huffjpeg;
  if (argc != 4) return 2;
  std::ifstream file(argv[1], std::ios::binary);
  const std::vector<std::uint8_t> jpeg(std::istreambuf_iterator<char>(file), {});
  const int side = std::stoi(argv[3]);
  const Result<Decoded> whole = decode(jpeg, {.format = PixelFormat::rgb});
  const auto write = [](const auto& result) {
    if (!result) std::cerr << result.error().message << '\n';
    return result && std::cout.write(reinterpret_cast<const char*>(result->image.pixels.data()),
                                     std::ssize(result->image.pixels));
  };
  if (!whole && !write(whole)) return 1;
  const auto filter = static_cast<ResizeFilter>(std::stoi(argv[2]));
  for (Rect crop; std::cin >> crop.x >> crop.y >> crop.width >> crop.height;) {
    if (!write(decode(jpeg, {.format = PixelFormat::rgb,
                             .region = crop,
                             .size = {side, side},
                             .filter = filter})) ||
        !write(resize(whole->image.view(), {.crop = crop, .size = {side, side}, .filter = filter})))
      return 1;
  }
}
