// Makes an upright thumbnail of a JPEG: thumbnail IN.jpg OUT.jpg
#include <huffjpeg/huffjpeg.h>

#include <fstream>
#include <iostream>
#include <iterator>

static int fail(const std::string& message) {
  std::cerr << message << '\n';
  return 1;
}

int main(int argc, char** argv) {
  if (argc != 3) return fail("usage: thumbnail IN.jpg OUT.jpg");
  std::ifstream in(argv[1], std::ios::binary);
  if (!in) return fail("cannot open the input");
  const std::vector<std::uint8_t> photo(std::istreambuf_iterator<char>(in), {});

  const auto small = huffjpeg::decode(photo, {.apply_orientation = true, .fit = {256, 256}});
  if (!small) return fail(small.error().message);
  for (const std::string& warning : small->warnings) std::cerr << "warning: " << warning << '\n';

  const auto jpeg = huffjpeg::encode(small->image.view(), {.quality = 80});
  if (!jpeg) return fail(jpeg.error().message);

  std::ofstream out(argv[2], std::ios::binary);
  out.write(reinterpret_cast<const char*>(jpeg->data()), std::ssize(*jpeg));
  if (!out.flush()) return fail("cannot write the output");
  std::cout << small->image.width << 'x' << small->image.height << '\n';
}
