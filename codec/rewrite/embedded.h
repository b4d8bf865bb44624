// Makes thumbnails, gain maps and other embedded pictures follow a change of the main one: without
// loss where that can be done, and otherwise through their pixels.
#pragma once

#include <optional>

#include "codec/attachments/revision.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

// For Revision::remake_embedded. The pictures that it is given share the limit on pixels.
class EmbeddedPictures {
 public:
  EmbeddedPictures(const Revision& revision, Diagnostics& diagnostics);

  std::optional<Bytes> operator()(ByteSpan jpeg, bool shrinks);

 private:
  Bytes through_pixels(ByteSpan jpeg, const Revision& revision) const;

  Revision revision_;
  Diagnostics* diagnostics_;
};

}  // namespace huffjpeg
