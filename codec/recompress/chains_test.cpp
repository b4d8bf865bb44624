// Random chains of operations with default options, on files with every orientation, a profile and
// every kind of embedded picture. The same chain on upright sRGB pixels says what must come out.
#include <gmock/gmock.h>

#include <random>

#include "codec/support/buffer.h"
#include "codec/support/failure.h"
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"
#include "codec/testing/profiles.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

// It is smooth and dull, so that it survives many saves. Its last corner is marked with magenta.
Image marked_scene() {
  Image image{192, 128};
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const bool is_marked = x >= 154 && y >= 90;
      for (const int value :
           {is_marked ? 220 : 30 + x / 2, is_marked ? 40 : 120 + y / 2, is_marked ? 220 : 60})
        append8(image.pixels, value);
    }
  }
  return image;
}

bool is_mark(const std::uint8_t* pixel, int margin) { return pixel[2] > pixel[1] + margin; }

int marked_pixels(const Image& image, int margin) {
  int count = 0;
  for (std::size_t at = 0; at < image.pixels.size(); at += 3)
    count += is_mark(&image.pixels[at], margin) ? 1 : 0;
  return count;
}

int median_error(const Image& a, const Image& b) {
  std::vector<int> errors;
  for (std::size_t i = 0; i < a.pixels.size(); ++i)
    errors.push_back(std::abs(a.pixels[i] - b.pixels[i]));
  std::ranges::nth_element(errors, errors.begin() + std::ssize(errors) / 2);
  return errors[errors.size() / 2];
}

// With none of our decoding or color conversion.
Image as_a_browser_shows(const Bytes& jpeg) {
  const Metadata metadata = must(probe(jpeg, kAsStored)).metadata;
  const Image stored = turbo_pixels(jpeg);
  return upright(metadata.icc.empty() ? stored : through_lcms(stored, metadata.icc),
                 metadata.orientation());
}

// With the header's size raised to whole MCUs, so that all that the blocks hold shows.
Image all_blocks_of(const Bytes& jpeg) {
  const Structure structure = must(inspect(jpeg));
  const auto frame = std::ranges::find_if(
      structure.parts, [](const auto& part) { return part.name.starts_with("SOF"); });
  const Sampling factors = structure.info.components[0];
  Bytes size;
  append16(size, round_up(structure.info.height, 8 * factors.vertical));
  append16(size, round_up(structure.info.width, 8 * factors.horizontal));
  return turbo_pixels(changed(jpeg, frame->offset + 5, size));
}

class Chain {
 public:
  Chain(unsigned seed, const std::string& donor, int tag) : random_(seed) {
    Metadata metadata =
        must(carry_metadata(as_bytes(donor), unchanged(96, 64), {.pixels_untouched = true}))
            .metadata;
    metadata.icc = profiles().at(below(2) == 0 ? "display p3" : "prophoto");
    metadata.set_orientation(tag);
    file_ = must(encode(through_lcms(marked_scene(), metadata.icc, /*back=*/true).view(),
                        {.quality = 95, .metadata = metadata}));
    file_ =
        inserted(file_, 20, bytes_of(app(0, std::string("JFXX\0\x10", 6) + secret_photo(16, 16))));
    expected_ = upright(marked_scene(), tag);
  }

  void step() {
    constexpr std::array kSteps = {&Chain::turn,   &Chain::crop_blocks, &Chain::crop_pixels,
                                   &Chain::fit,    &Chain::paint,       &Chain::reencode,
                                   &Chain::rewrite};
    (this->*kSteps[below(kSteps.size())])();
  }

  void check() const {
    SCOPED_TRACE(history_);
    const Image shown = as_a_browser_shows(file_);
    ASSERT_EQ((Size{shown.width, shown.height}), (Size{expected_.width, expected_.height}));
    ASSERT_GT(psnr(shown, expected_), 24);  // the saves blur the mark's edge
    ASSERT_LE(median_error(shown, expected_), 3);
    ASSERT_LE(largest_error(must(decode(file_)).image, shown), 2);
    if (!hid_something_) return;
    ASSERT_THAT(text(file_), testing::Not(testing::AnyOf(testing::HasSubstr(kSecret),
                                                         testing::HasSubstr("/9j/"))));
    ASSERT_EQ(text(file_).find("\xFF\xD8\xFF", 2), std::string::npos);
    if (marked_pixels(expected_, -50) != 0) return;
    ASSERT_EQ(marked_pixels(all_blocks_of(file_), 20), 0);
    ++marks_removed;
  }

  static inline int marks_removed = 0;

 private:
  int below(std::size_t end) { return static_cast<int>(random_() % end); }
  void note(const std::string& step) { history_ += step + "; "; }

  void turn() {
    const Transform steps{.rotate = 90 * below(4), .flip_horizontal = below(2) == 0};
    const auto turned = transform(file_, steps);
    if (!turned) {  // it has partial blocks
      EXPECT_EQ(turned.error().code, ErrorCode::bad_argument);
      return;
    }
    note("turn");
    file_ = *turned;
    for (int i = 0; i < steps.rotate; i += 90) expected_ = upright(expected_, 6);
    if (steps.flip_horizontal) expected_ = upright(expected_, 2);
  }

  Rect choose_part(int grid) {
    const int x = below(expected_.width / 3 / grid + 1) * grid;
    const int y = below(expected_.height / 3 / grid + 1) * grid;
    const auto length = [&](int most) { return most - 1 - below(most / 3); };
    return {x, y, length(expected_.width - x), length(expected_.height - y)};
  }

  void keep(const Rect& part, Bytes file) {
    note("crop " + rect_text(part));
    file_ = std::move(file);
    expected_ = crop(expected_, part);
    hid_something_ = true;
  }
  void crop_blocks() {
    const Rect part = choose_part(16);
    const auto cropped = transform(file_, {.crop = part});
    if (cropped) return keep(part, *cropped);
    EXPECT_EQ(cropped.error().code, ErrorCode::bad_argument);
  }
  void crop_pixels() {
    const Rect part = choose_part(1);
    keep(part, must(recompress(file_, {.crop = part})).jpeg);
  }

  void fit() {
    const Size box{std::max(48, expected_.width - below(60)),
                   std::max(48, expected_.height - below(60))};
    note("fit");
    file_ = must(recompress(file_, {.fit = box})).jpeg;
    expected_ = must(resize(expected_.view(), {.fit = box})).image;
  }

  void paint() {
    note("paint");
    Decoded decoded = must(decode(file_));
    // All that is near the mark, since the saves have blurred it.
    const Image before = expected_;
    for (int i = 0; i < before.width * before.height; ++i) {
      if (!is_mark(&before.pixels[3 * i], -50)) continue;
      for (int y = std::max(i / before.width - 4, 0);
           y < std::min(i / before.width + 5, before.height); ++y) {
        for (int x = std::max(i % before.width - 4, 0);
             x < std::min(i % before.width + 5, before.width); ++x) {
          for (Image* image : {&decoded.image, &expected_})
            std::ranges::copy(Rgb{110, 170, 60}, image->view().row(y) + 3 * x);
        }
      }
    }
    file_ = must(encode(decoded.image.view(),
                        {.metadata = must(carry_metadata(file_, decoded.edit)).metadata}));
    hid_something_ = true;
  }

  void reencode() {
    note("decode and encode");
    file_ =
        must(encode(must(decode(file_)).image.view(), {.metadata = must(probe(file_)).metadata}));
    hid_something_ = true;
  }

  void rewrite() {
    const bool keeps_coefficients = below(2) == 0;
    note(keeps_coefficients ? "optimize" : "recompress");
    file_ = keeps_coefficients ? must(optimize(file_)) : must(recompress(file_)).jpeg;
  }

  std::mt19937 random_;
  Bytes file_;
  Image expected_;
  bool hid_something_ = false;
  std::string history_;
};

TEST(Chains, ShowWhatTheSameStepsMakeOfUprightSrgbPixelsAndKeepNothingThatWasRemoved) {
  unsigned seed = 0;
  for (const auto& [name, donor] : photos_with_secrets()) {
    for (int tag = 1; tag <= 8; ++tag) {
      SCOPED_TRACE(name + ", orientation " + std::to_string(tag));
      Chain chain(++seed, donor, tag);
      for (int i = 0; i < 4; ++i) {
        chain.step();
        ASSERT_NO_FATAL_FAILURE(chain.check());
      }
    }
  }
  EXPECT_GT(Chain::marks_removed, 100);
}

}  // namespace
}  // namespace huffjpeg::test
