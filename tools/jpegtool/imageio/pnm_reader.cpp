// Reads Netpbm's formats: bitmaps (P1, P4), gray (P2, P5), color (P3, P6) and PAM (P7). P1 to P3
// have their samples as text, and the rest as bytes.
#include <algorithm>
#include <bit>
#include <charconv>
#include <string>
#include <string_view>
#include <utility>

#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

constexpr std::string_view kSeparators = " \t\r\n\v\f#";

[[noreturn]] void cut_short() { throw FormatError("the PNM is cut short"); }

// Splits text at white space and at comments, which run from '#' to the end of the line.
class Words {
 public:
  explicit Words(std::string_view text) : rest_(text) {}

  std::string_view next(std::size_t max_length = std::string_view::npos) {
    while (!rest_.empty() && kSeparators.find(rest_[0]) != kSeparators.npos) skip_separator();
    if (rest_.empty()) cut_short();
    std::string_view word = rest_.substr(0, max_length);
    word = word.substr(0, word.find_first_of(kSeparators));
    rest_.remove_prefix(word.size());
    return word;
  }

  std::uint32_t number(std::size_t max_length = std::string_view::npos) {
    const std::string_view word = next(max_length);
    std::uint32_t value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || end != word.data() + word.size()) {
      throw FormatError("the PNM is corrupt: a number is malformed or too large");
    }
    return value;
  }

  // The `size` bytes that follow the header and its one closing separator.
  ByteSpan samples(std::size_t size) {
    // A header with Windows line ends gives itself away by the one byte too many.
    if (rest_.starts_with("\r\n") && rest_.size() == size + 2) rest_.remove_prefix(1);
    if (!rest_.empty()) skip_separator();
    return ByteReader(bytes_of(rest_), "PNM").take(size);
  }

  std::size_t bytes_left() const { return rest_.size(); }

 private:
  void skip_separator() {
    const std::size_t last = rest_[0] == '#' ? rest_.find_first_of("\r\n") : 0;
    rest_.remove_prefix(std::min(last, rest_.size() - 1) + 1);
  }

  std::string_view rest_;
};

struct PnmHeader {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint32_t channels = 1;
  std::uint32_t maximum = 1;

  std::size_t sample_count() const { return std::size_t{width} * height * channels; }
  int sample_size() const { return maximum > 255 ? 2 : 1; }

  std::uint32_t checked(std::uint32_t sample) const {
    if (sample <= maximum) return sample;
    throw FormatError("the PNM is corrupt: a sample is above the maximum value");
  }
};

bool is_bitmap(char kind) { return kind == '1' || kind == '4'; }

PnmHeader read_pam_header(Words& words) {
  PnmHeader header;
  for (std::string_view key; (key = words.next()) != "ENDHDR";) {
    if (key == "WIDTH") header.width = words.number();
    if (key == "HEIGHT") header.height = words.number();
    if (key == "DEPTH") header.channels = words.number();
    if (key == "MAXVAL") header.maximum = words.number();
    if (key.starts_with("CMYK")) throw FormatError("CMYK pixels in a PAM file are not supported");
  }
  if (header.channels < 1 || header.channels > 4) {
    throw FormatError("a PAM depth other than 1 to 4 is not supported");
  }
  return header;
}

PnmHeader read_header(char kind, Words& words) {
  PnmHeader header;
  if (kind == '7') {
    header = read_pam_header(words);
  } else {
    header.width = words.number();
    header.height = words.number();
    header.channels = kind == '3' || kind == '6' ? 3 : 1;
    if (!is_bitmap(kind)) header.maximum = words.number();
  }
  if (header.maximum < 1 || header.maximum > 65535)
    throw FormatError("the PNM is corrupt: its maximum value is not 1 to 65535");
  return header;
}

template <class Source>
void fill_deeply(Raster& raster, const PnmHeader& header, Source next_sample) {
  DeepRaster& deep =
      *raster.deep = {Buffer(2 * header.sample_count()), static_cast<int>(header.width),
                      static_cast<int>(header.height), static_cast<int>(header.channels),
                      static_cast<int>(std::bit_width(header.maximum))};
  const std::span samples(reinterpret_cast<std::uint16_t*>(deep.storage.data()),
                          header.sample_count());
  for (std::uint16_t& out : samples)
    out = static_cast<std::uint16_t>(header.checked(next_sample()));
  const std::uint32_t most = (1U << deep.precision) - 1;
  if (header.maximum == most) return;
  for (std::size_t i = header.channels - 1; i < samples.size() && header.channels % 2 == 0;
       i += header.channels)
    samples[i] = static_cast<std::uint16_t>(rescaled(samples[i], header.maximum, most));  // alpha
  raster.picture.note("the samples keep their values, but white is now " + std::to_string(most) +
                      " and not " + std::to_string(header.maximum));
}

template <class Source>
void fill(Raster& raster, const PnmHeader& header, Source next_sample) {
  if (raster.deep) return fill_deeply(raster, header, next_sample);
  raster.allocate(static_cast<int>(header.width), static_cast<int>(header.height),
                  static_cast<int>(header.channels));
  for (std::uint8_t& out : raster.picture.storage)
    out = to_8_bits(header.checked(next_sample()), header.maximum);
}

// In a bitmap 1 is black, and each row of P4 starts on a byte.
void fill_from_bits(Raster& raster, const PnmHeader& header, Words& words) {
  const std::size_t row_size = (header.width + 7) / 8;
  const ByteSpan bits = words.samples(row_size * header.height);
  fill(raster, header, [&, index = std::size_t{0}]() mutable {
    const std::size_t x = index % header.width;
    const std::size_t y = index++ / header.width;
    return ~bits[y * row_size + x / 8] >> (7 - x % 8) & 1;
  });
}

}  // namespace

Raster read_pnm(Buffer file, const Limits& limits, bool keep_depth) {
  const char kind = text_of(file)[1];
  Words words(text_of(file).substr(2));
  const PnmHeader header = read_header(kind, words);
  const int channels = static_cast<int>(header.channels);
  const bool is_deep = keep_depth && header.maximum != 255 && !is_bitmap(kind);
  check_size(header.width, header.height,
             is_deep         ? deep_memory(channels)
             : channels == 2 ? kGrayAndAlphaMemory
                             : channels,
             limits);

  Raster raster;
  if (is_deep) raster.deep.emplace();
  if (kind <= '3') {
    if (words.bytes_left() < header.sample_count()) cut_short();
    fill(raster, header, [&] { return is_bitmap(kind) ? words.number(1) ^ 1 : words.number(); });
  } else if (is_bitmap(kind)) {
    fill_from_bits(raster, header, words);
  } else if (header.maximum == 255) {
    const std::ptrdiff_t offset = words.samples(header.sample_count()).data() - file.data();
    raster.hold(std::move(file), static_cast<int>(header.width), static_cast<int>(header.height),
                channels);
    raster.data += offset;
  } else {
    ByteReader samples(words.samples(header.sample_count() * header.sample_size()), "PNM");
    fill(raster, header, [&] { return samples.big_endian(header.sample_size()); });
  }
  return raster;
}

}  // namespace huffjpeg::imageio
