// Prints what the native library makes of each file, whole and cut short, for native.test.js to
// compare with. A line has an error, or the checksum of the output and then the warnings.
#include <zlib.h>

#include <fstream>
#include <iostream>
#include <iterator>

#include "huffjpeg/huffjpeg.h"

namespace {

using namespace huffjpeg;
using Bytes = std::vector<std::uint8_t>;

std::vector<Warning> warnings;
void note(const Warning& warning) { warnings.push_back(warning); }

template <class Value, class Output = std::identity>
void print(const Result<Value>& result, const Output& output_of = {}) {
  if (result) {
    const Bytes& bytes = output_of(*result);
    std::cout << crc32_z(0, bytes.data(), bytes.size());
    for (const Warning& warning : warnings)
      std::cout << " | " << static_cast<int>(warning.code) << ' ' << warning.message;
  } else {
    std::cout << "error " << static_cast<int>(result.error().code) << ' ' << result.error().message;
  }
  std::cout << '\n';
  warnings.clear();
}

void print_all(std::span<const std::uint8_t> jpeg) {
  print(probe(jpeg), [](const Info& info) {
    warnings = info.warnings;
    return info.metadata.exif;
  });
  const auto pixels_of = [](const Decoded& decoded) {
    warnings = decoded.warnings;
    return decoded.image.pixels;
  };
  DecodeOptions options{.format = PixelFormat::rgba, .strict = true};
  print(decode(jpeg, options), pixels_of);
  options.strict = false;
  const Result<Decoded> decoded = decode(jpeg, options);
  print(decoded, pixels_of);
  if (decoded) print(encode(decoded->image.view(), {.quality = 70}));
  print(recompress(jpeg, {.fit = {90, 90}, .apply_orientation = true, .strict = false}),
        [](const Recompressed& made) {
          warnings = made.warnings;
          return made.jpeg;
        });
  print(optimize(jpeg, {.progressive = true, .on_warning = note}));
  print(transform(jpeg, {.rotate = 90, .trim = true}, {.on_warning = note}));
}

}  // namespace

int main(int argc, char** argv) {
  for (const char* path : std::span(argv, argc).subspan(1)) {
    std::ifstream file(path, std::ios::binary);
    const Bytes jpeg(std::istreambuf_iterator<char>(file), {});
    for (const std::size_t tenths : {10, 9, 5, 1})
      print_all(std::span(jpeg).first(jpeg.size() * tenths / 10));
  }
}
