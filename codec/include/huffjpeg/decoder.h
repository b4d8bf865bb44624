// A decoder that takes a file in pieces, gives rows as soon as they are known, and serves image
// after image. For one file, decode() in huffjpeg.h is simpler.
//
//   feed() ... read_header() ... feed(), read(), feed(), read() ... then reset() or next_image()
//   borrow(), read_header(), read()                            for a file that is all in memory
//
// The pixels, warnings and damage are those of decode(), whatever the sizes of the pieces, except
// that the picture is turned upright only if `apply_orientation` is set to true. A
// decoder keeps its memory and its threads, so an image that needs no more than an earlier one did
// makes it allocate nothing. Use it from one thread at a time.
//
// ErrorCode::bad_argument changes nothing. After any other error, every call repeats it until
// reset() or next_image().
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

class Decoder {
 public:
  // Why read() returned.
  enum class Status {
    need_input,  // it has done all that it can: call feed() or end_input()
    rows,        // the view is full, and the image has more rows
    scan,        // a scan of a progressive file has ended, so preview() would show more
    done,
  };

  struct Header {
    int width = 0;  // of the output: scaled, turned, cut and resized as the options say
    int height = 0;
    ColorSpace color_space = ColorSpace::ycbcr;
    int components = 0;
    std::array<Size, 4> planes{};  // for read_planes()
    int orientation = 1;           // Exif's, whether it is applied or not
    int precision = 8;             // as in Info
  };

  // DecodeOptions::format is not used: each view has its own.
  HUFFJPEG_API explicit Decoder(const DecodeOptions& options = {}) noexcept;
  HUFFJPEG_API ~Decoder();
  HUFFJPEG_API Decoder(Decoder&& other) noexcept;
  HUFFJPEG_API Decoder& operator=(Decoder&& other) noexcept;

  // Allowed until the first read of an image, so the header can help to choose a scale or a region.
  HUFFJPEG_API Result<void> set_options(const DecodeOptions& options) noexcept;

  // Copies the bytes, and does no decoding.
  HUFFJPEG_API Result<void> feed(std::span<const std::uint8_t> bytes) noexcept;
  // Says that no more will come, so that a file that is cut off gives what it has.
  HUFFJPEG_API void end_input() noexcept;

  // In place of reset(), feed() and end_input(): takes a whole file, or stream of them, with no
  // copy. It must last until the next reset() or borrow(). read() then does not stop at scans.
  HUFFJPEG_API void borrow(std::span<const std::uint8_t> file) noexcept;

  // False if it needs more input. Once true, it stays so for this image.
  HUFFJPEG_API Result<bool> read_header() noexcept;
  HUFFJPEG_API const Header& header() const noexcept;
  // As probe() would give it for this decoder's output, with the metadata that has been read so
  // far. This call allocates.
  HUFFJPEG_API Result<Info> info() noexcept;

  // Writes the next rows. `rows` holds the output from `first_row` on: the whole of it, or as
  // little as one row. Applying an orientation needs the whole.
  HUFFJPEG_API Result<Status> read(const MutableImageView& rows, int first_row = 0) noexcept;
  // In place of read(): each component's samples as the file has them, such as Y, Cb and Cr with no
  // upsampling. Each view is a whole plane, in PixelFormat::gray, or all in gray16.
  HUFFJPEG_API Result<Status> read_planes(std::span<const MutableImageView> planes) noexcept;
  // A file with several scans has no final row until it ends. This paints the whole output from the
  // scans so far. For other files it does nothing.
  HUFFJPEG_API Result<void> preview(const MutableImageView& image) noexcept;

  // Rows of the output, from its top, that have been written for good.
  HUFFJPEG_API int rows_done() const noexcept;
  // As in DecodeReport, so far. The warnings last until the next call that is not const.
  HUFFJPEG_API std::span<const Warning> warnings() const noexcept;
  HUFFJPEG_API bool damaged() const noexcept;
  HUFFJPEG_API int sound_rows() const noexcept;
  HUFFJPEG_API Edit edit() const noexcept;

  // For another file: forgets the image and all input.
  HUFFJPEG_API void reset() noexcept;
  // For a stream of images, such as Motion JPEG: keeps the input, and goes on to the next image in
  // it, past whatever stands between the two.
  HUFFJPEG_API void next_image() noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace huffjpeg
