#include "codec/testing/pictures.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "codec/markers/marker_writer.h"

namespace huffjpeg::test {

Image picture(int width, int height, Content content, PixelFormat format) {
  std::minstd_rand random(width * 65537U + height);
  Image image{width, height, format};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int grain = static_cast<int>(random() % 41) - 20;
      for (int c = 0; c < bytes_per_pixel(format); ++c) {
        int value = 90 + 40 * c;
        if (content == Content::noise) value = static_cast<int>(random() >> 8 & 255);
        if (content == Content::pattern)
          value = (x % 8 * 37 + y % 8 * y % 8 * 23 + c * x % 4 * 50) % 256;
        if (content == Content::photo) {
          value = std::abs((x * (c + 1) + y * (3 - c)) % 400 - 200) + (x + 2 * y) / 23 % 2 * 50;
          value += (x / 40 + y / 24) % 3 == 0 ? 0 : grain;
        }
        image.pixels.push_back(static_cast<std::uint8_t>(std::clamp(value, 0, 255)));
      }
    }
  }
  return image;
}

std::vector<WarningCode> codes_of(std::span<const Warning> warnings) {
  std::vector<WarningCode> codes;
  for (const Warning& warning : warnings) codes.push_back(warning.code);
  return codes;
}

std::vector<std::string> messages_of(std::span<const Warning> warnings) {
  std::vector<std::string> messages;
  for (const Warning& warning : warnings) messages.push_back(warning.message);
  return messages;
}

Bytes turbo_jpeg(const Image& image, const turbo::EncodeSettings& settings) {
  return must(turbo::encode(image.view(), settings));
}

Image turbo_pixels(ByteSpan jpeg, const turbo::DecodeSettings& settings) {
  turbo::Decoded decoded = must(turbo::decode(jpeg, settings));
  EXPECT_EQ(decoded.warnings, 0);
  return std::move(decoded.image);
}

::testing::AssertionResult same_pixels(const Image& actual, const Image& expected) {
  if (actual.width != expected.width || actual.height != expected.height ||
      actual.format != expected.format) {
    return ::testing::AssertionFailure()
           << "the size or format differs: " << actual.width << "x" << actual.height;
  }
  if (actual.pixels == expected.pixels) return ::testing::AssertionSuccess();
  const auto pixel =
      (std::ranges::mismatch(actual.pixels, expected.pixels).in1 - actual.pixels.begin()) /
      bytes_per_pixel(actual.format);
  return ::testing::AssertionFailure()
         << actual.width << "x" << actual.height << " differs first at " << pixel % actual.width
         << "," << pixel / actual.width;
}

int largest_error(const Image& a, const Image& b) {
  if (a.width != b.width || a.pixels.size() != b.pixels.size()) return 256;
  int largest = 0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i)
    largest = std::max(largest, std::abs(a.pixels[i] - b.pixels[i]));
  return largest;
}

double psnr(const Image& a, const Image& b) {
  if (a.width != b.width || a.pixels.size() != b.pixels.size()) return 0;
  double squares = 1e-9;
  for (std::size_t i = 0; i < a.pixels.size(); ++i) {
    const int error = a.pixels[i] - b.pixels[i];
    squares += error * error;
  }
  return 10 * std::log10(255.0 * 255.0 * static_cast<double>(a.pixels.size()) / squares);
}

Image crop(const Image& image, const Rect& rect) {
  const int size = bytes_per_pixel(image.format);
  Image part{rect.width, rect.height, image.format};
  for (int y = rect.y; y < rect.y + rect.height; ++y) {
    const std::uint8_t* row = image.view().row(y) + rect.x * size;
    part.pixels.insert(part.pixels.end(), row, row + rect.width * size);
  }
  return part;
}

Image upright(const Image& image, int tag) {
  const int size = bytes_per_pixel(image.format);
  const int right = image.width - 1;
  const int bottom = image.height - 1;
  Image out{tag < 5 ? image.width : image.height, tag < 5 ? image.height : image.width,
            image.format};
  for (int y = 0; y < out.height; ++y) {
    for (int x = 0; x < out.width; ++x) {
      const std::array<std::pair<int, int>, 8> stored = {{{x, y},
                                                          {right - x, y},
                                                          {right - x, bottom - y},
                                                          {x, bottom - y},
                                                          {y, x},
                                                          {y, bottom - x},
                                                          {right - y, bottom - x},
                                                          {right - y, x}}};
      const std::uint8_t* pixel =
          image.view().row(stored[tag - 1].second) + stored[tag - 1].first * size;
      out.pixels.insert(out.pixels.end(), pixel, pixel + size);
    }
  }
  return out;
}

Bytes with_exif_orientation(const Bytes& jpeg, int tag) {
  Metadata metadata;
  EXPECT_TRUE(metadata.set_orientation(tag));
  const Bytes exif = inserted(metadata.exif, 0, {'E', 'x', 'i', 'f', 0, 0});
  return inserted(jpeg, 2, segment(marker::kApp0 + 1, exif));
}

std::size_t find_marker(const Bytes& jpeg, int code, int occurrence) {
  for (std::size_t at = 0; at + 1 < jpeg.size(); ++at) {
    if (jpeg[at] == 0xFF && jpeg[at + 1] == code && occurrence-- == 0) return at;
  }
  throw std::runtime_error("no such marker");
}

std::size_t end_of_segment(const Bytes& jpeg, int code, int occurrence) {
  const std::size_t at = find_marker(jpeg, code, occurrence);
  return at + 2 + read16(&jpeg[at + 2]);
}

Bytes inserted(Bytes jpeg, std::size_t at, const Bytes& bytes) {
  jpeg.insert(jpeg.begin() + static_cast<int>(at), bytes.begin(), bytes.end());
  return jpeg;
}

Bytes erased(Bytes jpeg, std::size_t begin, std::size_t end) {
  jpeg.erase(jpeg.begin() + static_cast<int>(begin), jpeg.begin() + static_cast<int>(end));
  return jpeg;
}

Bytes changed(Bytes jpeg, std::size_t at, const Bytes& bytes) {
  std::ranges::copy(bytes, &jpeg[at]);
  return jpeg;
}

Bytes segment(int code, const Bytes& payload) {
  Bytes out;
  write_segment(code, payload, out);
  return out;
}

Bytes bytes_of(const std::string& text) { return {text.begin(), text.end()}; }

}  // namespace huffjpeg::test
