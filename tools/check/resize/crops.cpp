// For against_pillow.py: crops JPEG FILTER SIDE. Reads "X Y WIDTH HEIGHT" from standard input,
// again and again, and writes each such crop as a square of RGB pixels.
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
  for (Rect crop; std::cin >> crop.x >> crop.y >> crop.width >> crop.height;) {
    const auto decoded = decode(jpeg, {.format = PixelFormat::rgb,
                                       .region = crop,
                                       .size = {side, side},
                                       .filter = static_cast<ResizeFilter>(std::stoi(argv[2]))});
    if (!decoded) {
      std::cerr << decoded.error().message << '\n';
      return 1;
    }
    const auto& pixels = decoded->image.pixels;
    std::cout.write(reinterpret_cast<const char*>(pixels.data()), std::ssize(pixels));
  }
}
