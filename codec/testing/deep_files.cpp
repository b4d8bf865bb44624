#include "codec/testing/deep_files.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <initializer_list>
#include <random>

namespace huffjpeg::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

void put(Bytes& out, std::initializer_list<int> bytes) {
  for (const int byte : bytes) out.push_back(static_cast<std::uint8_t>(byte));
}

void put_segment(Bytes& out, int code, const Bytes& payload) {
  const auto length = static_cast<int>(payload.size() + 2);
  put(out, {0xFF, code, length >> 8, length});
  out.insert(out.end(), payload.begin(), payload.end());
}

// Sizes 0 to 13 have codes of 4 bits. Those of the last three are long enough to miss a lookup
// table.
constexpr std::array<int, 17> kLengths{4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 5, 12, 16};
constexpr std::array<int, 17> kCodes{
    0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 28, 29 << 7, ((29 << 7) + 1) << 4};

class LosslessWriter {
 public:
  LosslessWriter(const Samples& samples, const LosslessSettings& settings, Bytes& out)
      : samples_(samples), settings_(settings), out_(out) {}

  void write_scan(int first, int count) {
    const auto mcus = [&](int side, int most, int own) {
      return (side * (count == 1 ? own : 1) + most - 1) / most;
    };
    const int across = mcus(samples_.width, settings_.first.horizontal, factors(first).horizontal);
    const int down = mcus(samples_.height, settings_.first.vertical, factors(first).vertical);
    const int interval = settings_.restart_rows * across;
    put(out_, {0xFF, 0xDD, 0, 4, interval >> 8, interval, 0xFF, 0xDA, 0, 6 + 2 * count, count});
    for (int c = first; c < first + count; ++c) put(out_, {c + 1, 0});
    put(out_, {settings_.predictor, 0, settings_.point_transform});

    for (int row = 0; row < down; ++row) {
      const bool restarts = interval != 0 && row != 0 && row % settings_.restart_rows == 0;
      if (restarts) {
        pad();
        put(out_, {0xFF, 0xD0 + (row / settings_.restart_rows - 1) % 8});
      }
      for (int column = 0; column < across; ++column) {
        for (int c = first; c < first + count; ++c) {
          const auto [h, v] = count == 1 ? Sampling{} : factors(c);
          for (int i = 0; i < h * v; ++i)
            write_sample(column * h + i % h, row * v + i / h, c, (row == 0 || restarts) && i < h);
        }
      }
    }
    pad();
  }

  Sampling factors(int c) const { return c == 0 ? settings_.first : Sampling{}; }

 private:
  int at(int x, int y, int c) const {
    const auto [across, down] = c == 0 ? Sampling{} : settings_.first;
    return samples_.at(std::min(x * across, samples_.width - 1),
                       std::min(y * down, samples_.height - 1), c) >>
           settings_.point_transform;
  }

  int prediction(int x, int y, int c, bool is_first_line) const {
    if (is_first_line)
      return x == 0 ? 1 << (samples_.precision - settings_.point_transform - 1) : at(x - 1, y, c);
    if (x == 0) return at(x, y - 1, c);
    const int ra = at(x - 1, y, c);
    const int rb = at(x, y - 1, c);
    const int rc = at(x - 1, y - 1, c);
    return std::array{
        ra, rb, rc, ra + rb - rc, ra + ((rb - rc) >> 1), rb + ((ra - rc) >> 1), (ra + rb) / 2}
        .at(settings_.predictor - 1);
  }

  void write_sample(int x, int y, int c, bool is_first_line) {
    const int difference =
        static_cast<std::int16_t>(at(x, y, c) - prediction(x, y, c, is_first_line));
    const auto size = static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(difference))));
    write_bits(kCodes.at(size), kLengths.at(size));
    if (size != 16) write_bits(difference < 0 ? difference - 1 : difference, size);
  }

  void write_bits(int value, int count) {
    bits_ = bits_ << count | (value & ((1U << count) - 1));
    for (count_ += count; count_ >= 8; count_ -= 8) {
      out_.push_back(static_cast<std::uint8_t>(bits_ >> (count_ - 8)));
      if (out_.back() == 0xFF) out_.push_back(0);
    }
  }

  void pad() { write_bits(0xFF, (8 - count_) % 8); }

  const Samples& samples_;
  const LosslessSettings& settings_;
  Bytes& out_;
  std::uint32_t bits_ = 0;
  int count_ = 0;
};

}  // namespace

Bytes as_12_bit(std::span<const std::uint8_t> jpeg) {
  Bytes out{0xFF, 0xD8};
  std::size_t at = 2;
  while (jpeg[at + 1] != 0xDA) {
    int code = jpeg[at + 1];
    const auto own = jpeg.subspan(at + 4, jpeg[at + 2] * 256 + jpeg[at + 3] - 2);
    Bytes payload(own.begin(), own.end());
    if (code == 0xDB) {
      payload.clear();
      for (std::size_t i = 0; i < own.size(); ++i)
        i % 65 == 0 ? put(payload, {16 + own[i]}) : put(payload, {own[i] >> 4, own[i] << 4});
    }
    if (code == 0xC0) code = 0xC1;
    if (code == 0xC1 || code == 0xC2 || code == 0xC9 || code == 0xCA) payload.at(0) = 12;
    put_segment(out, code, payload);
    at += 4 + own.size();
  }
  out.insert(out.end(), jpeg.data() + at, jpeg.data() + jpeg.size());
  return out;
}

Samples deepened(const Image& image, int precision) {
  std::minstd_rand random;
  Samples samples{image.width, image.height, bytes_per_pixel(image.format), precision};
  samples.values.reserve(image.pixels.size());
  for (const unsigned byte : image.pixels)
    samples.values.push_back(
        static_cast<std::uint16_t>((byte << 8 | (random() >> 8 & 255)) >> (16 - precision)));
  return samples;
}

Bytes lossless_jpeg(const Samples& samples, const LosslessSettings& settings) {
  Bytes out{0xFF, 0xD8};
  LosslessWriter writer(samples, settings, out);
  Bytes frame;
  put(frame, {samples.precision, samples.height >> 8, samples.height, samples.width >> 8,
              samples.width, samples.components});
  for (int c = 0; c < samples.components; ++c)
    put(frame, {c + 1, 16 * writer.factors(c).horizontal + writer.factors(c).vertical, 0});
  put_segment(out, 0xC3, frame);

  Bytes table(17);
  for (int size = 0; size <= 16; ++size) {
    ++table.at(kLengths.at(size));
    put(table, {size});
  }
  put_segment(out, 0xC4, table);

  const int members = settings.interleaved ? samples.components : 1;
  for (int c = 0; c < samples.components; c += members) writer.write_scan(c, members);
  put(out, {0xFF, 0xD9});
  return out;
}

}  // namespace huffjpeg::test
