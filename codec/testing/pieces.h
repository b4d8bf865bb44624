// For tests, the fuzzers and the benchmark: ways to decode one whole file in pieces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "huffjpeg/decoder.h"

namespace huffjpeg::test {

// Hands out a file in pieces, of the sizes that `next_size()` gives.
template <class NextSize>
struct Feeder {
  Decoder& decoder;
  std::span<const std::uint8_t> unfed;
  NextSize next_size;

  Result<void> feed() {
    if (unfed.empty()) {
      decoder.end_input();
      return {};
    }
    const auto piece = unfed.first(std::min<std::size_t>(next_size(), unfed.size()));
    unfed = unfed.subspan(piece.size());
    return decoder.feed(piece);
  }

  Result<void> read_header() {
    for (;;) {
      const Result<bool> is_read = decoder.read_header();
      if (!is_read) return is_read.error();
      if (*is_read) return {};
      if (auto fed = feed(); !fed) return fed;
    }
  }

  // Calls `read`, which gives a Result<Decoder::Status>, until the image is done.
  template <class Read>
  Result<void> read_all(const Read& read) {
    for (;;) {
      const Result<Decoder::Status> status = read();
      if (!status) return status.error();
      if (*status == Decoder::Status::done) return {};
      if (*status != Decoder::Status::need_input) continue;
      if (auto fed = feed(); !fed) return fed;
    }
  }
};
template <class NextSize>
Feeder(Decoder&, std::span<const std::uint8_t>, NextSize) -> Feeder<NextSize>;

struct Reading {
  int rows_at_once = 0;   // 0 means all
  bool previews = false;  // after every scan
};

// What decode() gives, by way of a decoder that may have been used before.
template <class NextSize>
Result<Decoded> decode_in_pieces(Decoder& decoder, std::span<const std::uint8_t> jpeg,
                                 const DecodeOptions& options, NextSize next_size,
                                 Reading reading = {}) {
  decoder.reset();
  if (auto set = decoder.set_options(options); !set) return set.error();
  Feeder feeder{decoder, jpeg, next_size};
  if (auto read = feeder.read_header(); !read) return read.error();

  const Decoder::Header& header = decoder.header();
  Decoded decoded;
  Image& image = decoded.image;
  image = {header.width, header.height,
           options.format.value_or(header.components == 1 ? PixelFormat::gray : PixelFormat::rgb)};
  image.pixels.resize(image.view().stride * image.height);
  const MutableImageView whole{image.pixels.data(), image.width, image.height, 0, image.format};
  const Result<void> read = feeder.read_all([&]() -> Result<Decoder::Status> {
    const int top = reading.rows_at_once == 0 ? 0 : std::min(decoder.rows_done(), image.height - 1);
    const int rows = reading.rows_at_once == 0 ? image.height
                                               : std::min(reading.rows_at_once, image.height - top);
    auto status = decoder.read({whole.row(top), image.width, rows, 0, image.format}, top);
    if (!reading.previews || !status || *status != Decoder::Status::scan) return status;
    if (auto painted = decoder.preview(whole); !painted) return painted.error();
    return status;
  });
  if (!read) return read.error();
  decoded.warnings.assign(decoder.warnings().begin(), decoder.warnings().end());
  decoded.damaged = decoder.damaged();
  decoded.sound_rows = decoder.sound_rows();
  return decoded;
}

// Null if two results are the same, and otherwise the first thing that is not.
inline const char* what_differs(const Result<Decoded>& a, const Result<Decoded>& b) {
  if (a.has_value() != b.has_value()) return "only one fails";
  if (!a) return a.error().code == b.error().code ? nullptr : "the errors differ";
  if (a->image.width != b->image.width || a->image.height != b->image.height)
    return "the sizes differ";
  if (a->warnings != b->warnings) return "the warnings differ";
  if (a->damaged != b->damaged || a->sound_rows != b->sound_rows) return "the damage differs";
  return a->image.pixels == b->image.pixels ? nullptr : "the pixels differ";
}

// Memory for an image's planes, with room for the whole MCUs that libjpeg reads and writes.
class Planes {
 public:
  explicit Planes(const Decoder::Header& header) {
    constexpr int kMostInMcu = 32;
    for (const Size& size : std::span(header.planes).first(header.components)) {
      const int stride = (size.width / kMostInMcu + 2) * kMostInMcu;
      auto& samples =
          memory_.emplace_back(static_cast<std::size_t>(stride) * (size.height + kMostInMcu));
      writable.push_back({samples.data(), size.width, size.height, stride, PixelFormat::gray});
      views.push_back({samples.data(), size.width, size.height, stride, PixelFormat::gray});
    }
  }
  Planes(Planes&&) = default;
  Planes& operator=(Planes&&) = default;

  // Without the padding.
  std::vector<std::uint8_t> samples() const {
    std::vector<std::uint8_t> all;
    for (const ImageView& plane : views) {
      for (int y = 0; y < plane.height; ++y)
        all.insert(all.end(), plane.row(y), plane.row(y) + plane.width);
    }
    return all;
  }

  std::vector<MutableImageView> writable;
  std::vector<ImageView> views;

 private:
  std::vector<std::vector<std::uint8_t>> memory_;
};

template <class NextSize>
Result<Planes> decode_planes(Decoder& decoder, std::span<const std::uint8_t> jpeg,
                             NextSize next_size) {
  decoder.reset();
  Feeder feeder{decoder, jpeg, next_size};
  if (auto read = feeder.read_header(); !read) return read.error();
  Planes planes(decoder.header());
  if (auto read = feeder.read_all([&] { return decoder.read_planes(planes.writable); }); !read)
    return read.error();
  return planes;
}

inline auto pieces_of(std::size_t size) {
  return [size] { return size; };
}

// From one byte to 2^(bits - 1), with every order of magnitude as likely.
inline auto random_pieces(std::uint32_t seed, int bits = 14) {
  return [seed, bits]() mutable {
    seed = seed * 1664525 + 1013904223;
    return std::size_t{1} + (seed >> 8) % (1U << (seed >> 27) % bits);
  };
}

// decode_rows(), fed `chunk` bytes at a time, gathered into one image. Rows out of order cancel it.
inline Result<Decoded> decode_streamed(std::span<const std::uint8_t> jpeg, std::size_t chunk,
                                       const DecodeOptions& options = {}) {
  const ByteSource source = [&](std::span<std::uint8_t> buffer) {
    const std::size_t count = std::min({chunk, buffer.size(), jpeg.size()});
    std::copy_n(jpeg.begin(), count, buffer.begin());
    jpeg = jpeg.subspan(count);
    return count;
  };
  Image image;
  const RowSink sink = [&](const ImageView& rows, int first_row, int height) {
    if (first_row != image.height || first_row + rows.height > height) return false;
    image.width = rows.width;
    image.height += rows.height;
    image.format = rows.format;
    for (int y = 0; y < rows.height; ++y) {
      image.pixels.insert(image.pixels.end(), rows.row(y),
                          rows.row(y) + rows.width * bytes_per_pixel(rows.format));
    }
    return true;
  };
  const Result<DecodeReport> report = decode_rows(source, sink, options);
  if (!report) return report.error();
  return Decoded{*report, image};
}

}  // namespace huffjpeg::test
