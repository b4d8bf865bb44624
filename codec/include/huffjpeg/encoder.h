// A reusable encoder that takes rows as they arrive, or planes. For an image that is all in memory,
// encode() in huffjpeg.h is simpler.
//
//   start() ... write(), take(), write(), take() ...     or     write_planes(), take()
//
// The bytes are those of encode(), however the rows are divided. An encoder keeps its memory and
// its threads, so it does not allocate for an image that needs no more memory than an earlier one.
// Use it from one thread at a time.
//
// A call that fails with ErrorCode::bad_argument has no effect. Any other error abandons the image.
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

  // Applies to the images that are started afterwards. An unfinished image is abandoned.
  HUFFJPEG_API Result<void> set_options(const EncodeOptions& options) noexcept;

  // An upper bound on the file's size with these options. Real files are far smaller.
  HUFFJPEG_API Result<std::size_t> max_size(int width, int height) noexcept;

  // Begins an image, and discards any output of the previous one that was not taken.
  HUFFJPEG_API Result<void> start(int width, int height, PixelFormat format) noexcept;
  // Takes the next rows, any number at a time. The image's last row ends the file.
  //
  // At effort fast and 8 bits, if the file is neither progressive nor given a target size, rows are
  // encoded at once. Otherwise the encoder needs the whole image, so it copies the rows unless they
  // all come in one call.
  HUFFJPEG_API Result<void> write(const ImageView& rows) noexcept;

  // Use this instead of start() and write() to encode a whole image given as Y, Cb and Cr in JFIF's
  // full range, or as Y alone. Each view is in PixelFormat::gray, and their sizes give the
  // subsampling: 4:4:4, 4:2:2, 4:2:0, 4:4:0 or 4:1:1, with odd sides rounded up.
  HUFFJPEG_API Result<void> write_planes(std::span<const ImageView> planes) noexcept;

  // The bytes of the file that are ready and have not been taken. They are valid until the next
  // call.
  HUFFJPEG_API std::span<const std::uint8_t> take() noexcept;

  // The quality that was used, which matters with a target size. It is 0 until the image is
  // finished, with custom quantization tables, and for a lossless file.
  HUFFJPEG_API int quality() const noexcept;
  // The warnings for this image so far.
  HUFFJPEG_API std::span<const Warning> warnings() const noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace huffjpeg
