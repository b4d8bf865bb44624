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

EmbeddedPictures::EmbeddedPictures(const Revision& revision, Diagnostics& diagnostics)
    : revision_(revision), diagnostics_(&diagnostics) {
  // A few bytes can claim any size, so the work is bounded by that of the picture itself.
  const std::uint64_t pixels =
      static_cast<std::uint64_t>(revision.source.width) * revision.source.height;
  revision_.limits.max_pixels =
      std::min(revision.limits.max_pixels, std::max<std::uint64_t>(4 * pixels, 1'000'000));
}

std::optional<Bytes> EmbeddedPictures::operator()(ByteSpan jpeg, bool shrinks) {
  try {
    const Limits limits = revision_.limits;
    const Frame frame = Outline(jpeg, limits).markers.frame();
    if (frame.pixels() > limits.max_pixels) return std::nullopt;
    revision_.limits.max_pixels -= frame.pixels();  // even if it fails

    // It takes the new picture's shape, but never grows.
    const double most = std::max({revision_.scale_x, revision_.scale_y, 1.0});
    const Size turned = revision_.orientation().turned({frame.width, frame.height});
    Revision own{{.source = {frame.width, frame.height},
                  .turn = revision_.turn,
                  .upright = revision_.upright,
                  .scale_x = shrinks ? revision_.scale_x / most : 1,
                  .scale_y = shrinks ? revision_.scale_y / most : 1}};
    own.choose(revision_);
    own.limits = limits;
    own.for_sharing = revision_.for_sharing;
    own.width = std::max(static_cast<int>(std::lround(turned.width * own.scale_x)), 1);
    own.height = std::max(static_cast<int>(std::lround(turned.height * own.scale_y)), 1);
    if (Size{own.width, own.height} == turned) {
      try {
        return turn_embedded(jpeg, own);
      } catch (const Failure& failure) {
        if (failure.code() != ErrorCode::bad_argument) throw;  // which is for partial blocks
      }
    }
    return through_pixels(jpeg, own);
  } catch (const Failure&) {
    return std::nullopt;
  }
}

// A map is numbers and not a thing to look at, so it gets plain rounding and all of its color.
Bytes EmbeddedPictures::through_pixels(ByteSpan jpeg, const Revision& revision) const {
  const Limits& limits = revision.limits;
  constexpr int kQuality = 90;
  const Size stored = revision.orientation().turned({revision.width, revision.height});
  const Decoded decoded = decode_whole(jpeg, {.limits = limits,
                                              .strict = true,
                                              .apply_orientation = false,
                                              .srgb = false,
                                              .size = stored});
  const Image image = resize_pixels(decoded.image.view(), {.orientation = revision.turn}).image;

  const Outline outline(jpeg, limits);
  Attachments attachments = attachments_in(jpeg, outline.markers.segments(), outline.image_end);
  Diagnostics unheard;
  revise(attachments, revision, unheard);
  Encoding encoding({.quality = kQuality,
                     .effort = Effort::fast,
                     .subsampling = Subsampling::s444,
                     .metadata = metadata_of(std::move(attachments))});
  encoding.start(image.width, image.height, image.format);
  encoding.write(image.view());
  if (!revision_.new_pixels) {
    diagnostics_->warn(WarningCode::converted,
                       "a thumbnail or map in the file was encoded again, since its size does not "
                       "allow a turn without loss");
  }
  return encoding.release();
}

}  // namespace huffjpeg
