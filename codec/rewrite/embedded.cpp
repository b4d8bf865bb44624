#include "codec/rewrite/embedded.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/decode/decoding.h"
#include "codec/encode/encoding.h"
#include "codec/markers/outline.h"
#include "codec/resize/resize_pixels.h"
#include "codec/rewrite/transform.h"

namespace huffjpeg {

EmbeddedPictures::EmbeddedPictures(const Change& change, const Limits& limits,
                                   Diagnostics& diagnostics)
    : change_(change), limits_(limits), diagnostics_(&diagnostics) {
  // A few bytes can claim any size, so the work is bounded by that of the picture itself.
  const std::uint64_t pixels =
      static_cast<std::uint64_t>(change.before.width) * change.before.height;
  limits_.max_pixels = std::min(limits.max_pixels, std::max<std::uint64_t>(4 * pixels, 1'000'000));
}

std::optional<Bytes> EmbeddedPictures::operator()(ByteSpan jpeg, bool shrinks) {
  try {
    const Limits limits = limits_;
    const Frame frame = Outline(jpeg, limits).markers.frame();
    if (frame.pixels() > limits.max_pixels) return std::nullopt;
    limits_.max_pixels -= frame.pixels();  // even if it fails

    // It takes the new picture's shape, but never grows.
    const double most = std::max({change_.scale_across, change_.scale_down, 1.0});
    const Size turned = change_.turn.turned({frame.width, frame.height});
    Change own{.before = {frame.width, frame.height},
               .turn = change_.turn,
               .upright = change_.upright,
               .scale_across = shrinks ? change_.scale_across / most : 1,
               .scale_down = shrinks ? change_.scale_down / most : 1};
    own.width = std::max(static_cast<int>(std::lround(turned.width * own.scale_across)), 1);
    own.height = std::max(static_cast<int>(std::lround(turned.height * own.scale_down)), 1);
    if (Size{own.width, own.height} == turned) {
      try {
        return turn_embedded(jpeg, own.turn, own.upright, limits);
      } catch (const Failure& failure) {
        if (failure.code() != ErrorCode::bad_argument) throw;  // which is for partial blocks
      }
    }
    return through_pixels(jpeg, own, limits);
  } catch (const Failure&) {
    return std::nullopt;
  }
}

// A map is numbers and not a thing to look at, so it gets plain rounding and all of its color.
Bytes EmbeddedPictures::through_pixels(ByteSpan jpeg, const Change& change,
                                       const Limits& limits) const {
  constexpr int kQuality = 90;
  const Size stored = change.turn.turned({change.width, change.height});
  const Decoded decoded = decode_whole(jpeg, {.limits = limits, .strict = true, .size = stored});
  const Image image =
      resize_pixels(decoded.image.view(), {.orientation = change.turn.to_exif()}).image;

  const Outline outline(jpeg, limits);
  Attachments attachments = attachments_in(jpeg, outline.markers.segments(), outline.image_end);
  Diagnostics unheard;
  revise(attachments, change, unheard);
  Encoding encoding({.quality = kQuality,
                     .effort = Effort::fast,
                     .subsampling = Subsampling::s444,
                     .metadata = metadata_of(std::move(attachments))});
  encoding.start(image.width, image.height, image.format);
  encoding.write(image.view());
  if (!change_.new_pixels) {
    diagnostics_->warn(WarningCode::converted,
                       "a thumbnail or map in the file was encoded again, since its size does not "
                       "allow a turn without loss");
  }
  return encoding.release();
}

}  // namespace huffjpeg
