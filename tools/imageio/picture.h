// What reading an image file gives, whatever its format.
#pragma once

#include <string>
#include <vector>

#include "huffjpeg/image.h"
#include "tools/imageio/buffer.h"

namespace huffjpeg::imageio {

struct Picture {
  Buffer storage{};
  ImageView view{};  // into `storage`; gray or rgb; rows may be padded, so use row() or `stride`
  Metadata metadata{};
  std::vector<std::string> notes{};     // what reading changed, such as transparency
  std::vector<std::string> warnings{};  // what was odd, damaged or dropped
  bool damaged = false;                 // a JPEG of which only part could be recovered

  // Packed rows, uninitialized.
  MutableImageView allocate(int width, int height, PixelFormat format);
};

}  // namespace huffjpeg::imageio
