// Does one piece of work twice, for estimate.py to follow the second time under qemu.
//
//   neon_subject huffjpeg|turbo decode|encode PIXELS.rgb FILE.jpg
//
// The pixels are those that the file was made from, at quality 90 and 4:2:0.
#include <fstream>
#include <iostream>
#include <iterator>
#include <string_view>

#include "codec/testing/turbo.h"
#include "huffman/compiler.h"

// The trace names this function where the work starts, and where it ends.
extern "C" HWY_NOINLINE void boundary_of_work(int& count) { huffjpeg::keep_in_memory(++count); }

namespace huffjpeg {
namespace {

std::vector<std::uint8_t> read(const char* path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

bool run(bool is_ours, bool decodes, std::vector<std::uint8_t> pixels,
         std::vector<std::uint8_t> jpeg) {
  const Result<Info> info = probe(jpeg, {.apply_orientation = false});
  if (!info || std::ssize(pixels) != std::ptrdiff_t{3} * info->width * info->height) return false;
  const MutableImageView view{pixels.data(), info->width, info->height, 0, PixelFormat::rgb};
  const ImageView source{pixels.data(), info->width, info->height, 0, PixelFormat::rgb};
  const auto work = [&] {
    if (decodes && is_ours)
      return decode_into(jpeg, view, {.apply_orientation = false, .srgb = false}).has_value();
    if (decodes) return turbo::Decoder().read(jpeg, view).has_value();
    if (is_ours)
      return encode(source, {.quality = 90, .effort = Effort::fast, .threads = 1}).has_value();
    return turbo::encode_into(source, {.quality = 90}, jpeg).has_value();
  };
  int boundaries = 0;
  const bool first = work();
  boundary_of_work(boundaries);
  const bool second = work();
  boundary_of_work(boundaries);
  return first && second && boundaries == 2;
}

}  // namespace
}  // namespace huffjpeg

int main(int argc, char** argv) {
  using std::string_view;
  if (argc == 5 &&
      huffjpeg::run(string_view(argv[1]) == "huffjpeg", string_view(argv[2]) == "decode",
                    huffjpeg::read(argv[3]), huffjpeg::read(argv[4])))
    return 0;
  std::cerr << "neon_subject: the arguments are wrong, or the work failed\n";
  return 1;
}
