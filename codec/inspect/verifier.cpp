#include "codec/inspect/verifier.h"

#include <algorithm>
#include <string>

#include "codec/attachments/picture_index.h"
#include "codec/attachments/revision.h"
#include "codec/attachments/trailer_parts.h"
#include "codec/attachments/video.h"
#include "codec/decode/whole_file.h"

namespace huffjpeg {
namespace {

void verify_embedded(ByteSpan jpeg, const std::string& name, const Limits& limits,
                     Diagnostics& diagnostics) {
  try {
    Diagnostics own;
    own.set_strict(true);
    WholeFile(jpeg, own, limits).read_and_discard();
  } catch (const Failure& failure) {
    if (!is_damage(failure))
      return diagnostics.warn(WarningCode::left_as_is,
                              name + " was not checked: " + failure.what());
    const bool is_cut = failure.code() == ErrorCode::truncated;
    diagnostics.damage(is_cut ? WarningCode::cut_off : WarningCode::corrupt_data,
                       name + (is_cut ? " is cut off" : " is corrupt"), 0);
  }
}

// For the pictures of which too little is left to recognize them. Editors often drop such pictures
// and keep the index, so one that is wholly absent is no damage.
void verify_index(const Attachments& attachments, Diagnostics& diagnostics) {
  const Segment* index = attachments.find(SegmentKind::multi_picture);
  if (index == nullptr) return;
  const ByteSpan trailer = attachments.trailer;
  for (const IndexedPicture& picture : indexed_pictures(body_of(*index))) {
    if (picture.offset == 0) continue;
    const ByteSpan rest =
        trailer.subspan(std::min(picture.offset - attachments.index_to_trailer, trailer.size()));
    constexpr std::string_view kZeros("\0\0\0\0\0\0\0\0", 8);
    if (rest.empty()) {
      diagnostics.warn(WarningCode::broken_metadata,
                       "the multi-picture index lists a picture that the file does not hold");
    } else if (as_text(rest).starts_with(kZeros) ||
               (rest[0] == 0xFF && picture.size > rest.size() && !starts_jpeg(rest))) {
      diagnostics.damage(WarningCode::cut_off, "a picture after the image is cut off", 0);
    }
  }
}

void verify_trailer(const Attachments& attachments, const Limits& limits,
                    Diagnostics& diagnostics) {
  if (size_listed_in_xmp(attachments) > static_cast<double>(attachments.trailer.size())) {
    diagnostics.damage(WarningCode::cut_off,
                       "the gain map or video that the XMP lists is missing or cut off", 0);
  }
  verify_index(attachments, diagnostics);
  for (const TrailerPart& part : split_trailer(attachments)) {
    const ByteSpan bytes = ByteSpan(attachments.trailer).subspan(part.offset, part.size);
    if (part.is_picture()) verify_embedded(bytes, part.name(), limits, diagnostics);
    if (part.kind == TrailerPart::Kind::video && is_cut_off(bytes.subspan(find_video(bytes))))
      diagnostics.damage(WarningCode::cut_off, std::string(part.name()) + " is cut off", 0);
  }
}

// Reads every scan, and returns what else the file holds.
Attachments verify_image(ByteSpan jpeg, const Limits& limits, Diagnostics& diagnostics) {
  WholeFile file(jpeg, diagnostics, limits);
  MarkerReader& markers = file.reader().markers();
  check_metadata(markers.segments(), diagnostics);
  file.read_and_discard();
  const std::size_t image_end = markers.found_end_marker() ? file.offset() : jpeg.size();
  markers.memory().count(memory_to_carry(markers.segments(), jpeg.size() - image_end));
  return attachments_in(jpeg, markers.segments(), image_end);
}

}  // namespace

Integrity verify_jpeg(ByteSpan jpeg, const Limits& limits) {
  Diagnostics diagnostics;
  verify_trailer(verify_image(jpeg, limits, diagnostics), limits, diagnostics);
  return {diagnostics.damaged(), diagnostics.list()};
}

}  // namespace huffjpeg
