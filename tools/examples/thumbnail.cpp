// Makes an upright thumbnail, with the metadata updated to match: thumbnail <in.jpg >out.jpg
#include <huffjpeg/huffjpeg.h>

#include <iostream>
#include <iterator>

int main() {
  const std::vector<std::uint8_t> photo(std::istreambuf_iterator<char>(std::cin), {});
  const auto made = huffjpeg::recompress(photo, {.fit = {256, 256}, .quality = 80});
  if (!made) std::cerr << made.error().message << '\n';
  if (!made) return 1;
  for (const auto& warning : made->warnings) std::cerr << warning.message << '\n';
  std::cout.write(reinterpret_cast<const char*>(made->jpeg.data()), std::ssize(made->jpeg));
}
