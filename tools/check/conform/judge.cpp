// Finds the right pixels for a file, and gives each decoder its verdict.
#include "tools/check/conform/judge.h"

#include <cmath>

#include "codec/testing/pieces.h"
#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"
#include "tools/check/conform/features.h"
#include "tools/check/support/pixels.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::conform {
namespace {

using ByteSpan = std::span<const std::uint8_t>;

constexpr double kCloseDecibels = 30;

// The right pixels for a file.
struct Expectation {
  Expectation(ByteSpan jpeg, const std::optional<ImageView>& reference, int asked_tolerance)
      : features(find_features(jpeg)),
        by_turbo(turbo::decode(jpeg, kNoSmoothing)),
        pixels(reference),
        tolerance(asked_tolerance) {
    // libjpeg-turbo cannot take a height from DNL, but can decode the same scans once it is told.
    if (!features.with_height_in_frame.empty())
      helped = turbo::decode(features.with_height_in_frame, kNoSmoothing);
    if (reference) return;
    const Result<turbo::Decoded>& oracle = helped ? *helped : by_turbo;
    if (oracle) pixels = oracle->image.view();
    may_be_damaged = !oracle || oracle->warnings > 0;
  }
  Expectation(const Expectation&) = delete;
  Expectation& operator=(const Expectation&) = delete;

  static constexpr turbo::DecodeSettings kNoSmoothing{.block_smoothing = false};

  Features features;
  Result<turbo::Decoded> by_turbo;
  std::optional<Result<turbo::Decoded>> helped;
  std::optional<ImageView> pixels;
  int tolerance;
  bool may_be_damaged = false;  // libjpeg-turbo did not read the file cleanly either
};

Finding compare(const ImageView& image, const Expectation& expected) {
  if (!expected.pixels) return {Verdict::unchecked};
  const auto size = [](const ImageView& view) {
    return std::to_string(view.width) + "x" + std::to_string(view.height);
  };
  if (size(image) != size(*expected.pixels)) {
    return {Verdict::wrong, "the size is " + size(image) + ", not " + size(*expected.pixels)};
  }
  const support::Difference difference = support::difference(image, *expected.pixels);
  const int largest = difference.largest;
  if (largest <= (expected.features.components == 4 ? 1 : 0)) return {Verdict::exact, "", largest};
  const Verdict verdict = largest <= expected.tolerance       ? Verdict::tolerated
                          : difference.psnr >= kCloseDecibels ? Verdict::close
                                                              : Verdict::wrong;
  return {verdict,
          "samples differ by up to " + std::to_string(largest) + "; PSNR " +
              std::to_string(std::lround(difference.psnr)) + " dB",
          largest};
}

Finding try_huffjpeg(ByteSpan jpeg, const Expectation& expected) {
  DecodeOptions options{.apply_orientation = false, .srgb = false};
  if (expected.pixels && has_16_bits(expected.pixels->format))
    options.format = expected.pixels->format;
  const Result<Decoded> decoded = decode(jpeg, options);
  Decoder decoder;
  for (const int bits : {1, 14}) {  // byte by byte, and in pieces of up to 8 KB
    const auto pieces = test::random_pieces(static_cast<std::uint32_t>(jpeg.size()), bits);
    if (const char* difference =
            test::what_differs(test::decode_in_pieces(decoder, jpeg, options, pieces), decoded))
      return {Verdict::wrong, std::string("fed in pieces, ") + difference};
  }
  if (!decoded) {
    const bool declined =
        decoded.error().code == ErrorCode::unsupported && !expected.features.promised;
    return {declined ? Verdict::unsupported : Verdict::refused, decoded.error().message};
  }
  options.threads = 3;
  if (const char* difference = test::what_differs(decode(jpeg, options), decoded))
    return {Verdict::wrong, std::string("on three threads, ") + difference};
  if (!decoded->damaged) return compare(decoded->image.view(), expected);
  std::string detail = "reported as damaged";
  for (const Warning& warning : decoded->warnings) detail += "; " + warning.message;
  return {expected.may_be_damaged ? Verdict::damaged : Verdict::wrong, detail};
}

Finding try_stb(ByteSpan jpeg, const Expectation& expected) {
  // stb_image trusts its input, so it is not given what libjpeg-turbo cannot vouch for.
  if (!expected.pixels) return {Verdict::unchecked, "not tried"};
  try {
    imageio::Raster raster;
    imageio::stb::load(jpeg, raster);
    const PixelFormat format = raster.channels == 1 ? PixelFormat::gray : PixelFormat::rgb;
    return compare({raster.data, raster.width, raster.height, raster.stride, format}, expected);
  } catch (const imageio::FormatError& error) {
    return {Verdict::refused, error.what()};
  }
}

// The output may be deeper or shallower than the reference, and gray where that is RGB.
Finding compare_output(const std::string& output, const Expectation& expected) {
  imageio::Picture picture =
      imageio::parse_image(files::Buffer(files::bytes_of(output)), {.keep_depth = true});
  if (!expected.pixels) return {Verdict::unchecked};
  const bool is_deep = has_16_bits(expected.pixels->format);
  if (is_deep || has_16_bits(picture.view.format))
    imageio::set_precision(picture, is_deep ? expected.features.precision : 8);
  return compare(picture.view, expected);
}

Finding try_external(const ExternalDecoder& decoder, const std::string& path,
                     const Expectation& expected) {
  // Enough for Netpbm's formats in text, at 16 bits.
  const std::size_t pixels =
      expected.pixels ? std::size_t{1} * expected.pixels->width * expected.pixels->height : 1 << 24;
  const DecoderRun run = decoder.run(path, 24 * pixels + (32 << 20));
  using enum DecoderRun::End;
  if (run.end == crashed)
    return {Verdict::crashed, "it ended with signal " + std::to_string(run.status)};
  if (run.end == timed_out) return {Verdict::timed_out, "it did not end within the time limit"};
  if (run.end == wrote_too_much) return {Verdict::wrong, "it wrote far more than the picture"};

  // A decoder may tell of a quirk by its exit status, as djpeg does, and still give the picture.
  const bool is_clean = expected.by_turbo && expected.by_turbo->warnings == 0;
  std::string fault = "exit status " + std::to_string(run.status) +
                      (run.complaint.empty() ? "" : ": " + run.complaint);
  try {
    if (run.status == 0 || !is_clean) {
      Finding finding = compare_output(run.output, expected);
      const bool differs = finding.verdict == Verdict::close || finding.verdict == Verdict::wrong;
      if (differs && expected.may_be_damaged) finding.verdict = Verdict::damaged;
      return finding;
    }
  } catch (const imageio::FormatError& error) {
    if (run.status == 0) fault = std::string("its output cannot be read: ") + error.what();
  }
  const bool is_optional = !expected.features.is_plain || expected.helped;
  return {is_optional && run.status != 0 ? Verdict::unsupported : Verdict::refused, fault};
}

Judgement judgement_of(std::string name, const Expectation& expected,
                       std::vector<Finding> findings) {
  const Verdict verdict = findings[0].verdict;
  const bool is_mismatch = verdict == Verdict::close || verdict == Verdict::wrong ||
                           verdict == Verdict::crashed || verdict == Verdict::timed_out ||
                           (verdict == Verdict::refused && !expected.may_be_damaged);
  return {std::move(name), expected.features.names, std::move(findings), is_mismatch};
}

}  // namespace

Judgement judge(std::string name, ByteSpan jpeg, const std::optional<ImageView>& reference,
                int tolerance) {
  const Expectation expected(jpeg, reference, tolerance);
  Finding turbo{Verdict::reference};
  if (!expected.by_turbo) {
    turbo = {Verdict::refused, expected.by_turbo.error().message};
  } else if (reference || expected.helped) {
    turbo = compare(expected.by_turbo->image.view(), expected);
  }
  const Finding stb = expected.features.is_plain ? try_stb(jpeg, expected)
                                                 : Finding{Verdict::unsupported, "not tried"};
  return judgement_of(std::move(name), expected, {try_huffjpeg(jpeg, expected), turbo, stb});
}

Judgement judge(const ExternalDecoder& decoder, const std::string& path, ByteSpan jpeg,
                const std::optional<ImageView>& reference, int tolerance) {
  const Expectation expected(jpeg, reference, tolerance);
  return judgement_of(path, expected, {try_external(decoder, path, expected)});
}

}  // namespace huffjpeg::conform
