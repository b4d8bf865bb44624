// A reusable decoder that takes a file in pieces, and delivers rows as soon as they are ready. For
// one whole file, decode() in huffjpeg.h is simpler.
//
//   feed() ... read_header() ... feed(), read(), feed(), read() ... then reset() or next_image()
//   borrow(), read_header(), read()                            for a file that is all in memory
//
// The pixels, warnings and damage are those of decode(), whatever the sizes of the pieces, except
// that the picture is turned upright only if `apply_orientation` is set to true. A decoder keeps
// its memory and its threads, so it does not allocate for an image that needs no more memory than
// an earlier one. Use it from one thread at a time.
//
// A call that fails with ErrorCode::bad_argument has no effect. After any other error, every call
// returns that error until reset() or next_image().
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
    int width = 0;  // of the output: scaled, turned, cropped and resized as the options say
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
  // Marks the end of the input. If the file is cut off, read() then delivers what can be recovered.
  HUFFJPEG_API void end_input() noexcept;

  // Use this instead of reset(), feed() and end_input() for a whole file, or a series of files, in
  // memory. The bytes are not copied, and must stay valid until the next reset() or borrow().
  // read() then never returns Status::scan.
  HUFFJPEG_API void borrow(std::span<const std::uint8_t> file) noexcept;

  // Returns false if it needs more input, and true once this image's header has been read.
  HUFFJPEG_API Result<bool> read_header() noexcept;
  HUFFJPEG_API const Header& header() const noexcept;
  // As probe() would give it for this decoder's output, with the metadata that has been read so
  // far. This call allocates.
  HUFFJPEG_API Result<Info> info() noexcept;

  // Writes the next rows. `rows` is a view of the output that starts at `first_row`. It may be as
  // small as one row, unless the picture is turned or mirrored: then it must be the whole output.
  HUFFJPEG_API Result<Status> read(const MutableImageView& rows, int first_row = 0) noexcept;
  // Use this instead of read() to get each component's samples as stored, such as Y, Cb and Cr with
  // no upsampling. Each view is a whole plane, in PixelFormat::gray, or all in gray16.
  HUFFJPEG_API Result<Status> read_planes(std::span<const MutableImageView> planes) noexcept;
  // In a file with several scans, no row is final until the last scan. This draws the whole output
  // from the scans that have arrived. For other files it does nothing.
  HUFFJPEG_API Result<void> preview(const MutableImageView& image) noexcept;

  // The number of output rows that are final.
  HUFFJPEG_API int rows_done() const noexcept;
  // As in DecodeReport, so far. The warnings are valid until the next non-const call.
  HUFFJPEG_API std::span<const Warning> warnings() const noexcept;
  HUFFJPEG_API bool damaged() const noexcept;
  HUFFJPEG_API int sound_rows() const noexcept;
  HUFFJPEG_API Edit edit() const noexcept;

  // Discards the image and all input, to start another file.
  HUFFJPEG_API void reset() noexcept;
  // For a stream of images, such as Motion JPEG: keeps the input, and moves to the next image in
  // it, skipping any bytes between the two. If the input has ended and no image is left,
  // read_header() then fails with ErrorCode::not_jpeg.
  HUFFJPEG_API void next_image() noexcept;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace huffjpeg
