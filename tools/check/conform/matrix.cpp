// The axes of the generated matrix.
#include "tools/check/conform/matrix.h"

#include <array>
#include <filesystem>
#include <numeric>
#include <stdexcept>

#include "codec/testing/turbo.h"
#include "tools/check/support/pixels.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::conform {
namespace {

struct Layout {
  std::string name;
  ColorSpace color_space;
  std::vector<Sampling> sampling;  // one a component
};

std::vector<Layout> layouts() {
  using enum ColorSpace;
  const Sampling one;
  return {{"gray", gray, {one}},
          {"gray 2x2", gray, {{2, 2}}},
          {"4:4:4", ycbcr, {one, one, one}},
          {"4:2:2", ycbcr, {{2, 1}, one, one}},
          {"4:2:0", ycbcr, {{2, 2}, one, one}},
          {"4:4:0", ycbcr, {{1, 2}, one, one}},
          {"4:1:1", ycbcr, {{4, 1}, one, one}},
          {"4x2", ycbcr, {{4, 2}, one, one}},
          {"3x1", ycbcr, {{3, 1}, one, one}},
          {"1x4,1x2,1x1", ycbcr, {{1, 4}, {1, 2}, one}},
          {"2x2,2x1,1x2", ycbcr, {{2, 2}, {2, 1}, {1, 2}}},
          {"1x1,2x2,2x2", ycbcr, {one, {2, 2}, {2, 2}}},
          {"rgb", rgb, {one, one, one}},
          {"rgb 2x2,2x2,1x1", rgb, {{2, 2}, {2, 2}, one}},
          {"cmyk", cmyk, {one, one, one, one}},
          {"ycck 2x2,1x1,1x1,2x2", ycck, {{2, 2}, one, one, {2, 2}}}};
}

// Around the sizes of a block and an MCU; then thin; then long enough for parallel lanes.
constexpr std::array<std::pair<int, int>, 9> kSizes{
    {{1, 1}, {3, 2}, {5, 9}, {8, 8}, {17, 15}, {32, 33}, {259, 3}, {2, 131}, {149, 101}}};
constexpr std::array kRestartIntervals{0, 1, 5};

struct Script {
  std::string name;
  std::vector<turbo::Scan> scans;  // empty for cjpeg's own
  bool progressive = false;
};

std::vector<Script> scripts(int components) {
  std::vector<int> all(components);
  std::iota(all.begin(), all.end(), 0);
  Script separate{"scan per component", {}};
  Script spectral{"spectral selection", {{all, 0, 0}}};
  Script bit_by_bit{"successive approximation, last component first", {}};
  for (const int component : all) {
    separate.scans.push_back({{component}});
    for (const auto& [start, end] : {std::pair{20, 63}, {1, 1}, {2, 19}}) {
      spectral.scans.push_back({{component}, start, end});
    }
  }
  for (int bit = 3; bit >= 0; --bit) {
    for (int component = components - 1; component >= 0; --component) {
      const int previous_bit = bit == 3 ? 0 : bit + 1;
      bit_by_bit.scans.push_back({{component}, 0, 0, previous_bit, bit});
      bit_by_bit.scans.push_back({{component}, 1, 63, previous_bit, bit});
    }
  }
  std::vector<Script> list{{"one scan", {}}, {"progressive", {}, true}, spectral, bit_by_bit};
  if (components > 1) {
    list.push_back(separate);
    list.push_back({"partly interleaved", {{{0}}, {{all.begin() + 1, all.end()}}}});
  }
  return list;
}

// Slopes that wrap into hard edges, with noise that grows to the right: blocks range from nearly
// empty to full.
Image test_card(int width, int height, PixelFormat format) {
  Image image = support::noise(width, height, format);
  const int channels = bytes_per_pixel(format);
  auto sample = image.pixels.begin();
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      for (int c = 0; c < channels; ++c, ++sample) {
        *sample = static_cast<std::uint8_t>(70 * c + x * c + y * (3 - c) + *sample * x / width);
      }
    }
  }
  return image;
}

void add_both_codings(std::string name, const Image& image, turbo::EncodeSettings settings,
                      std::vector<GeneratedFile>& files) {
  for (const bool arithmetic : {false, true}) {
    settings.arithmetic = arithmetic;
    settings.optimize = settings.optimize && !arithmetic;
    if (arithmetic) name += ", arithmetic";
    const auto jpeg = turbo::encode(image.view(), settings);
    if (!jpeg) throw std::runtime_error(name + ": " + jpeg.error().message);
    files.push_back({name, *jpeg});
  }
}

}  // namespace

std::vector<GeneratedFile> generate_matrix() {
  std::vector<GeneratedFile> files;
  constexpr std::array kQualities{90, 20, 100, 75, 50};  // in rotation; 20 needs 16-bit tables
  std::size_t count = 0;
  for (const Layout& layout : layouts()) {
    const int components = static_cast<int>(layout.sampling.size());
    for (const auto& [width, height] : kSizes) {
      const Image image =
          test_card(width, height, components == 4 ? PixelFormat::cmyk : PixelFormat::rgb);
      for (const Script& script : scripts(components)) {
        for (const int restart_interval : kRestartIntervals) {
          const turbo::EncodeSettings settings{
              .quality = kQualities.at(count++ % kQualities.size()),
              .color_space = layout.color_space,
              .sampling = layout.sampling,
              .restart_interval = restart_interval,
              .optimize = count % 2 == 0,
              .progressive = script.progressive,
              .scans = script.scans,
              .baseline = false};
          const std::string name = layout.name + ", " + std::to_string(width) + "x" +
                                   std::to_string(height) + ", " + script.name + ", restart " +
                                   std::to_string(restart_interval) + ", quality " +
                                   std::to_string(settings.quality);
          add_both_codings(name, image, settings, files);
        }
      }
    }
  }
  return files;
}

void write_matrix(const std::string& folder) {
  std::filesystem::create_directories(folder);
  for (const auto& [name, jpeg] : generate_matrix()) {
    std::string stem;
    for (const char c : name) {
      if (c != ':' && c != ' ') stem += c == ',' ? '_' : c;
      if (c == ' ' && !stem.ends_with('_')) stem += '-';
    }
    const std::filesystem::path path = std::filesystem::path(folder) / stem;
    files::write_file(path.string() + ".jpg", jpeg);
    const Image image = turbo::decode(jpeg).value().image;
    files::OutputFile reference(path.string() +
                                (image.format == PixelFormat::gray ? ".pgm" : ".ppm"));
    imageio::write_image(reference, {.view = image.view()}, {}, imageio::FileFormat::pnm);
    reference.commit();
  }
}

}  // namespace huffjpeg::conform
