// Finds the right pixels for a file, and gives each decoder its verdict.
#include "tools/check/conform/judge.h"

#include <cmath>

#include "codec/testing/pieces.h"
#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"
#include "tools/check/conform/features.h"
#include "tools/check/support/pixels.h"
#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::conform {
namespace {

using ByteSpan = std::span<const std::uint8_t>;

constexpr double kCloseDecibels = 30;

struct Expectation {
  std::optional<ImageView> pixels{};
  int tolerance = 0;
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
  if (difference.largest <= expected.tolerance) return {Verdict::exact};
  return {difference.psnr >= kCloseDecibels ? Verdict::close : Verdict::wrong,
          "samples differ by up to " + std::to_string(difference.largest) + "; PSNR " +
              std::to_string(std::lround(difference.psnr)) + " dB"};
}

Finding try_huffjpeg(ByteSpan jpeg, const Features& features, const Expectation& expected) {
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
    const bool declined = decoded.error().code == ErrorCode::unsupported && !features.promised;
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

bool is_mismatch(Verdict verdict, const Expectation& expected) {
  return verdict == Verdict::close || verdict == Verdict::wrong ||
         (verdict == Verdict::refused && !expected.may_be_damaged);
}

}  // namespace

Judgement judge(std::string name, ByteSpan jpeg, const std::optional<ImageView>& reference) {
  const Features features = find_features(jpeg);
  const turbo::DecodeSettings settings{.block_smoothing = false};
  const Result<turbo::Decoded> turbo = turbo::decode(jpeg, settings);
  // libjpeg-turbo cannot take a height from DNL, but can decode the same scans once it is told.
  std::optional<Result<turbo::Decoded>> helped;
  if (!features.with_height_in_frame.empty()) {
    helped = turbo::decode(features.with_height_in_frame, settings);
  }
  const Result<turbo::Decoded>& oracle = helped ? *helped : turbo;

  Expectation expected{.pixels = reference, .tolerance = features.components == 4 ? 1 : 0};
  if (!reference) {
    if (oracle) expected.pixels = oracle->image.view();
    expected.may_be_damaged = !oracle || oracle->warnings > 0;
  }

  Judgement judgement{std::move(name), features.names, try_huffjpeg(jpeg, features, expected)};
  judgement.mismatch = is_mismatch(judgement.huffjpeg.verdict, expected);
  judgement.stb =
      features.is_plain ? try_stb(jpeg, expected) : Finding{Verdict::unsupported, "not tried"};
  if (!turbo) {
    judgement.turbo = {Verdict::refused, turbo.error().message};
  } else {
    judgement.turbo =
        reference || helped ? compare(turbo->image.view(), expected) : Finding{Verdict::reference};
  }
  return judgement;
}

}  // namespace huffjpeg::conform
