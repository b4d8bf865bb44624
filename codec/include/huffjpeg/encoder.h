// An encoder that takes rows as they come, or planes, and serves image after image. For an image
// that is all in memory, encode() in huffjpeg.h is simpler.
//
//   start() ... write(), take(), write(), take() ...     or     write_planes(), take()
//
// The bytes are those of encode(), however the rows are divided. An encoder keeps its memory and
// its threads, so an image that needs no more than an earlier one did makes it allocate nothing.
// Use it from one thread at a time.
//
// A call that is refused for its arguments changes nothing. Any other failure ends the image.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

class Encoder {
 public:
  HUFFJPEG_API explicit Encoder(const EncodeOptions& options = {}) noexcept;
  HUFFJPEG_API ~Encoder();
  HUFFJPEG_API Encoder(Encoder&& other) noexcept;
  HUFFJPEG_API Encoder& operator=(Encoder&& other) noexcept;

  // For the images that are started afterwards. Gives up one that is under way.
  HUFFJPEG_API Result<void> set_options(const EncodeOptions& options) noexcept;

  // No image of this size takes more bytes with these options. Real ones take far fewer.
  HUFFJPEG_API Result<std::size_t> max_size(int width, int height) noexcept;

  // Begins an image, and forgets what is left of the last.
  HUFFJPEG_API Result<void> start(int width, int height, PixelFormat format) noexcept;
  // Takes the next rows, any number at a time. The image's last row ends the file.
  //
  // At effort fast and 8 bits, with no progression and no target size, rows go straight through.
  // Otherwise the encoder must see the whole image first, and so keeps a copy of rows that do not
  // all come at once.
  HUFFJPEG_API Result<void> write(const ImageView& rows) noexcept;

  // In place of start() and write(): a whole image as Y, Cb and Cr in JFIF's full range, or as Y
  // alone. Each view is in PixelFormat::gray, and their sizes give the subsampling: 4:4:4, 4:2:2,
  // 4:2:0, 4:4:0 or 4:1:1, with odd sides rounded up.
  HUFFJPEG_API Result<void> write_planes(std::span<const ImageView> planes) noexcept;

  // The bytes of the file that are ready and have not been taken. They last until the next call.
  HUFFJPEG_API std::span<const std::uint8_t> take() noexcept;

  // The quality of the image that has been finished, which a target size chooses. It is 0 before
  // then, with your own quantization tables, and if it is lossless.
  HUFFJPEG_API int quality() const noexcept;
  // Those of this image so far.
  HUFFJPEG_API std::span<const Warning> warnings() const noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace huffjpeg
