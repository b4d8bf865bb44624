// Takes the input as pixels, encodes them with any options, and checks the file with both our
// decoder and libjpeg-turbo.
#include <algorithm>

#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"
#include "tools/check/fuzz/fuzzing.h"

namespace huffjpeg::fuzz {
namespace {

// Stretching the bytes gives flat areas and smooth ones, and thresholding gives the hard black and
// white edges that overflow a careless DCT.
Image choose_image(ByteSpan input, Choices& choices) {
  // A second thread starts only at 2^17 pixels (see useful_threads), which 363x363 exceeds.
  const bool for_threads = choices.between(0, 63) == 63;
  const int shortest = for_threads ? 363 : 1;
  const int longest = for_threads ? 400 : choices.rarely() ? 300 : 40;
  Image image{choices.between(shortest, longest), choices.between(shortest, longest),
              choices.up_to(PixelFormat::bgra)};
  const int stretch = choices.flag() ? 1 : choices.between(1, 64);
  const bool threshold = choices.rarely();
  image.pixels.resize(image.view().stride * image.height);
  for (std::size_t i = 0; i < image.pixels.size(); ++i) {
    const std::uint8_t byte = input[i / stretch % input.size()];
    image.pixels[i] = threshold ? static_cast<std::uint8_t>(byte / 128 * 255) : byte;
  }
  return image;
}

EncodeOptions choose_options(ByteSpan input, Choices& choices) {
  EncodeOptions options{.quality = choices.rarely() ? 100 : choices.between(1, 100),
                        .effort = choices.up_to(Effort::best),
                        .subsampling = choices.up_to(Subsampling::s420),
                        .progressive = choices.flag()};
  if (options.quality == 100) options.background.reset();  // so that the samples can be compared
  if (choices.rarely()) options.target_size = choices.between(1, 4000);
  if (choices.flag()) options.restart_interval = choices.between(1, 20);
  if (choices.rarely()) {
    // Byte 16 starts the name of the color space, and a profile for another one is left out.
    options.metadata.icc.assign(input.begin(), input.end());
    if (input.size() > 16) options.metadata.icc[16] = '?';
  }
  return options;
}

void check_streaming(const Image& image, const EncodeOptions& options, ByteSpan expected) {
  const ImageView view = image.view();
  const auto source = [&](const MutableImageView& rows, int first_row) {
    for (int y = 0; y < rows.height; ++y) {
      std::copy_n(view.row(first_row + y), view.stride, rows.row(y));
    }
    return true;
  };
  std::vector<std::uint8_t> jpeg;
  const auto sink = [&](ByteSpan bytes) {
    jpeg.insert(jpeg.end(), bytes.begin(), bytes.end());
    return true;
  };
  require(encode_rows(image.width, image.height, image.format, source, sink, options) &&
              std::equal(jpeg.begin(), jpeg.end(), expected.begin(), expected.end()),
          "encode_rows gives the bytes of encode");
}

void check_likeness(const Image& source, const Image& decoded) {
  const int channels = bytes_per_pixel(source.format);
  for (std::size_t i = 0; i < source.pixels.size(); ++i) {
    const bool alpha = i % channels == 3;
    require(alpha || std::abs(source.pixels[i] - decoded.pixels[i]) <= 8,
            "quality 100 at 4:4:4 changes no sample by more than 8");
  }
}

// Debian's libjpeg-turbo opens neither kind, so the samples themselves are the oracle.
void check_deep(const Image& shallow, EncodeOptions options, Choices& choices) {
  options.precision = 12;
  if (choices.flag()) {
    options = {.restart_interval = choices.between(0, 3) * shallow.width,
               .background = std::nullopt,
               .precision = choices.between(2, 16),
               .lossless = true,
               .predictor = choices.between(0, 7)};
  }
  const std::size_t count = shallow.pixels.size();
  std::vector<std::uint16_t> samples(count);
  for (std::size_t i = 0; i < count; ++i)
    samples[i] = static_cast<std::uint16_t>((shallow.pixels[i] << 8 | shallow.pixels[i / 2]) >>
                                            (16 - options.precision));
  const ImageView view{reinterpret_cast<const std::uint8_t*>(samples.data()), shallow.width,
                       shallow.height, 0, with_bits(shallow.format, 16)};
  const auto jpeg = encode(view, options);
  if (!jpeg)
    return require(options.target_size != 0, "only a target size can make valid options fail");
  const Result<Decoded> ours = decode(
      *jpeg, {.format = view.format, .strict = true, .apply_orientation = false, .srgb = false});
  require(ours && ours->warnings.empty(), "we read our deep file without a warning");
  const bool is_near = options.quality == 100 && options.target_size == 0 &&
                       options.subsampling == Subsampling::s444;
  const auto* decoded = reinterpret_cast<const std::uint16_t*>(ours->image.pixels.data());
  for (std::size_t i = 0; i < count && (options.lossless || is_near); ++i) {
    const bool alpha = i % bytes_per_pixel(shallow.format) == 3;
    require(alpha || std::abs(samples[i] - decoded[i]) <= (options.lossless ? 0 : 8),
            "a lossless file keeps every sample, and 12 bits at quality 100 nearly so");
  }
  options.threads = 2;
  require(*encode(view, options) == *jpeg, "the bytes do not depend on the threads");
}

void run(ByteSpan input) {
  if (input.empty()) return;
  Choices choices(input);
  const Image image = choose_image(input, choices);
  EncodeOptions options = choose_options(input, choices);
  if (choices.flag()) return check_deep(image, options, choices);
  const bool sized = options.target_size != 0;
  const bool fast = options.effort == Effort::fast;

  const auto jpeg = encode(image.view(), options);
  if (!jpeg) return require(sized, "only a target size can make valid options fail");
  require(!sized || jpeg->size() <= options.target_size, "the target size is a ceiling");
  require(probe(*jpeg, {.apply_orientation = false, .srgb = false})->metadata.icc ==
              options.metadata.icc,
          "the profile survives");

  const Result<Decoded> ours = decode(
      *jpeg, {.format = image.format, .strict = true, .apply_orientation = false, .srgb = false});
  require(ours && ours->warnings.empty(), "we read our file without a warning");
  require(ours->image.width == image.width && ours->image.height == image.height,
          "the size survives");
  const auto theirs = turbo::decode(*jpeg, {.format = image.format});
  require(theirs && theirs->warnings == 0, "libjpeg-turbo reads our file without a warning");
  require(theirs->image.pixels == ours->image.pixels, "libjpeg-turbo gives the same pixels");
  if (fast && !sized && options.quality == 100 && options.subsampling == Subsampling::s444) {
    check_likeness(image, ours->image);
  }

  options.threads = choices.between(1, 3);
  if (options.threads > 1) {
    require(*encode(image.view(), options) == *jpeg, "the bytes do not depend on the threads");
  }
  if (fast && !sized && !options.progressive) check_streaming(image, options, *jpeg);
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
