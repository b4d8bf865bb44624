// Holds a Decoder that is fed in pieces, and that has been used before, against a one-call decode.
#include "codec/testing/pieces.h"
#include "tools/check/fuzz/fuzzing.h"

namespace huffjpeg::fuzz {
namespace {

// A few bytes can claim a huge picture, which would only slow the search.
constexpr Limits kLimits{.max_pixels = 1 << 18, .max_scans = 40};

DecodeOptions choose_options(Choices& choices) {
  DecodeOptions options{
      .threads = choices.rarely() ? 2 : 1, .limits = kLimits, .apply_orientation = false};
  if (choices.flag()) options.format = choices.pixel_format();
  options.strict = choices.rarely();
  options.apply_orientation = choices.rarely();
  if (choices.rarely()) options.scale_denominator = 1 << choices.between(1, 3);
  if (choices.rarely()) options.region = choices.rectangle_in(40, 40);
  if (choices.rarely()) options.fit = {choices.between(0, 99), choices.between(0, 99)};
  return options;
}

// Leaves the decoder done with, failed at, or in the middle of a spoiled copy of the file.
void use_before(Decoder& decoder, ByteSpan jpeg, Choices& choices) {
  std::vector<std::uint8_t> other(jpeg.begin(), jpeg.end());
  for (int edits = choices.between(0, 3); edits > 0 && !other.empty(); --edits)
    other[choices.between(0, 999) % other.size()] ^=
        static_cast<std::uint8_t>(1 << choices.between(0, 7));
  DecodeOptions options = choose_options(choices);
  int reports = choices.flag() ? choices.between(0, 9) : -1;
  options.progress = [&](double /*done*/) { return reports-- != 0; };
  if (choices.rarely()) {
    if (decoder.set_options(options))
      (void)test::decode_planes(decoder, other, test::pieces_of(500));
  } else {
    (void)test::decode_in_pieces(decoder, other, options, test::pieces_of(500));
  }
}

// A height in DNL that contradicts the frame's is heeded only if it has arrived in time.
bool may_have_two_heights(ByteSpan jpeg) {
  constexpr std::array<std::uint8_t, 4> kDnl{0xFF, 0xDC, 0, 4};
  if (std::search(jpeg.begin(), jpeg.end(), kDnl.begin(), kDnl.end()) == jpeg.end()) return false;
  for (std::size_t at = 0; at + 6 < jpeg.size(); ++at) {
    const bool is_frame = jpeg[at] == 0xFF && jpeg[at + 1] >= 0xC0 && jpeg[at + 1] <= 0xCA;
    if (is_frame && (jpeg[at + 5] != 0 || jpeg[at + 6] != 0)) return true;
  }
  return false;
}

void run(ByteSpan jpeg) {
  Choices choices = Choices::by_hash(jpeg);
  Decoder decoder;
  if (choices.flag()) use_before(decoder, jpeg, choices);

  const DecodeOptions options = choose_options(choices);
  const test::Reading reading{
      .rows_at_once = options.apply_orientation || choices.flag() ? 0 : choices.between(1, 40),
      .previews = choices.rarely()};
  auto random_size = test::random_pieces(choices.between(0, 255), choices.between(1, 14));
  const bool all_at_once = may_have_two_heights(jpeg);
  const auto next_size = [&] { return all_at_once ? jpeg.size() : random_size(); };
  const char* difference = test::what_differs(
      test::decode_in_pieces(decoder, jpeg, options, next_size, reading), decode(jpeg, options));
  require(difference == nullptr, difference);
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
