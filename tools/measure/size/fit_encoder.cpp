// Encodes with a model given on the command line, for fit_model.py.
//
//   fit_encoder IN.ppm OUT.jpg QUALITY balanced|best 420|444 NUMBER...
//
// The numbers are the fields of perceptual::Model, in order.
#include <array>
#include <bit>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <span>
#include <string>
#include <string_view>

#include "codec/attachments/attachments.h"
#include "codec/encode/frame_writer.h"
#include "codec/perceptual/model.h"

namespace huffjpeg {
namespace {

using Numbers = std::array<float, sizeof(perceptual::Model) / sizeof(float)>;
constexpr std::size_t kFirstNumber = 6;

// Reads only the plain form that fit_model.py writes, which spares each of its many runs the
// loading of the image libraries. The pixels are empty on failure.
Image read_ppm(const char* path) {
  std::ifstream file(path, std::ios::binary);
  std::string magic;
  int peak = 0;
  Image image;
  file >> magic >> image.width >> image.height >> peak;
  if (magic != "P6" || peak != 255 || image.width < 1 || image.height < 1) return {};
  image.pixels.resize(std::size_t{3} * image.width * image.height);
  file.ignore().read(reinterpret_cast<char*>(image.pixels.data()), std::ssize(image.pixels));
  return file ? image : Image{};
}

int complain(const std::string& problem) {
  std::cerr << "fit_encoder: " << problem << '\n';
  return 1;
}

int run(std::span<char*> words) {
  Numbers numbers{};
  if (words.size() != kFirstNumber + numbers.size()) {
    return complain("give IN OUT QUALITY EFFORT SUBSAMPLING and " + std::to_string(numbers.size()) +
                    " numbers");
  }
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = std::strtof(words[kFirstNumber + i], nullptr);
  const Image image = read_ppm(words[1]);
  if (image.pixels.empty()) return complain(std::string("cannot read ") + words[1]);

  const EncodeOptions options{
      .effort = std::string_view(words[4]) == "best" ? Effort::best : Effort::balanced,
      .subsampling = std::string_view(words[5]) == "444" ? Subsampling::s444 : Subsampling::s420};
  const auto model = std::bit_cast<perceptual::Model>(numbers);
  const Attachments none = attachments_of({});
  const Source source{image.view()};
  Bytes jpeg;
  write_head(none, jpeg);
  FrameWriter writer(model);
  writer.begin(source, options, std::strtod(words[3], nullptr), jpeg);
  writer.write(source, image.height, ProgressRange(options.progress), jpeg);
  write_tail(none, jpeg);
  std::ofstream file(words[2], std::ios::binary);
  file.write(reinterpret_cast<const char*>(jpeg.data()), std::ssize(jpeg));
  return file.flush() ? 0 : complain(std::string("cannot write ") + words[2]);
}

}  // namespace
}  // namespace huffjpeg

int main(int argc, char** argv) { return huffjpeg::run({argv, static_cast<std::size_t>(argc)}); }
