// huffjpeg: encoding, decoding, and making one JPEG from another, one call each. This header is all
// that a program needs for them. For files that arrive in pieces, for video planes, and for image
// after image, see decoder.h and encoder.h.
//
// The library does no file I/O, prints nothing and keeps no state between calls, so any number of
// threads may call it at once. Callbacks run on the calling thread.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "huffjpeg/color.h"
#include "huffjpeg/export.h"
#include "huffjpeg/image.h"
#include "huffjpeg/metadata.h"
#include "huffjpeg/options.h"
#include "huffjpeg/result.h"
#include "huffjpeg/rewrite.h"

namespace huffjpeg {

// ---- Encoding ----

enum class Effort {
  fast,      // one pass, with the standard's tables and codes: libjpeg-turbo's exact bytes
  balanced,  // optimal Huffman codes, perceptual tables, adaptive quantization
  best,      // adds searches for the levels and the scans, and takes some 20 times as long
};

// `automatic` is 4:2:0 at effort fast, and otherwise chosen from the content.
enum class Subsampling { automatic, s444, s422, s420 };

struct EncodeOptions {
  int quality = 85;  // 1 to 100; looks about like libjpeg's at the same number
  Effort effort = Effort::balanced;
  Subsampling subsampling = Subsampling::automatic;
  bool progressive = false;
  int threads = 1;  // 0 means one a core; the bytes do not depend on it
  std::size_t target_size =
      0;                     // if not 0, replaces `quality` with one that nearly fills these bytes
  int restart_interval = 0;  // MCUs between restart markers, up to 65535; 0 means none
  Metadata metadata{};       // a profile for another kind of pixels, such as CMYK, is left out
  Progress progress{};
  // Your own tables in place of `quality`: steps of 1 to 255, row by row, for Y, Cb and Cr. The
  // last serves the components that remain. Coefficients are then rounded plainly at every effort.
  std::vector<std::array<std::uint16_t, 64>> quantization{};
  // What shows through alpha. std::nullopt ignores the fourth channel.
  std::optional<Rgb> background = Rgb{255, 255, 255};
  WarningSink on_warning{};  // told what was left out, and of a poor quality

  // Browsers open neither of these kinds of file. Each sample must be below 2^precision, and above
  // 8 bits needs a format of 16. The efforts differ only in how they arrange a progression.
  int precision = 8;      // 8 or 12; if lossless, 2 to 16
  bool lossless = false;  // keeps every sample (T.81 annex H), so `quality` means nothing
  int predictor = 0;      // if lossless: 1 to 7 as in T.81 table H.1, or 0 for the best

  // Keeps the pictures that are embedded in `metadata`, such as the Exif thumbnail: see
  // CarryOptions. It is not needed for what carry_metadata() gave.
  bool pixels_untouched = false;
};

// The bytes of a new file.
struct Encoded : std::vector<std::uint8_t> {
  // The quality that was used, which a target size chooses. It is 0 for a lossless file, and with
  // your own quantization tables.
  int quality = 0;
};

// Gray pixels give a one-component file. A side is 1 to 65535 pixels.
HUFFJPEG_API Result<Encoded> encode(const ImageView& image,
                                    const EncodeOptions& options = {}) noexcept;

// ---- Decoding ----

enum class Process { baseline, extended, progressive, lossless };
enum class Coding { huffman, arithmetic };
// `two_channels` is a lossless file with two components, as in raw camera files. As pixels, they
// are red and green.
enum class ColorSpace { gray, ycbcr, rgb, cmyk, ycck, two_channels };

// A component's sampling factors: 4:2:0 is {2, 2}, {1, 1}, {1, 1}.
struct Sampling {
  int horizontal = 1;
  int vertical = 1;
};

struct Info {
  int width = 0;
  int height = 0;
  Process process = Process::baseline;
  ColorSpace color_space = ColorSpace::ycbcr;
  std::vector<Sampling> components{};
  Metadata metadata{};
  std::vector<Warning> warnings{};
  int precision = 8;  // bits a sample: 8 or 12, or in a lossless file 2 to 16
  Coding coding = Coding::huffman;
  // The steps of each component, row by row. A lossless file has none.
  std::vector<std::array<std::uint16_t, 64>> quantization{};
};

struct DecodeOptions {
  int threads = 1;  // 0 means one a core; the result does not depend on it
  Limits limits{};
  std::optional<PixelFormat> format{};  // by default gray for one component, otherwise rgb
  bool strict = false;                  // damage is an error, not a partial picture
  // Turn the picture upright, as its Exif tag says. That is the default, except in Decoder and
  // decode_rows(), which deliver rows as they arrive.
  std::optional<bool> apply_orientation{};
  // Convert to sRGB, if the file has another color profile. Planes, raw samples, CMYK pixels and
  // 16-bit pixels are never converted.
  bool srgb = true;
  int scale_denominator = 1;  // 1, 2, 4 or 8: each side is divided by it, rounding up
  // See Framing. The region is a part of the scaled and turned picture. When shrinking, the
  // full-size picture is never made.
  HUFFJPEG_FRAMING(region);
  Progress progress{};
  // What the components are, whatever the file says: rgb or ycbcr for three, cmyk or ycck for four.
  // It does not apply to a file with another number of them.
  std::optional<ColorSpace> stored_color{};
  // Convert no colors: each component becomes a channel, at full size. The format is then rgb for
  // two or three of them, such as Y, Cb and Cr, and cmyk for four. The values are never scaled, so
  // a file of over 8 bits gets, and needs, a format of 16.
  bool raw_samples = false;
  // For an image that leaves out its tables, such as a tile of a TIFF: a stream that has only them
  // (T.81 B.5), like the TIFF's JPEGTables. The bytes must last as long as these options are in
  // use.
  std::span<const std::uint8_t> tables{};
};

struct DecodeReport {
  std::vector<Warning> warnings{};  // what was odd or damaged, each kind once
  bool damaged = false;             // part of the picture is lost, and is gray or coarse
  int sound_rows = 0;  // rows of the output, from its top, that precede all detected damage
  Edit edit{};         // what was done to the picture
};

struct Decoded : DecodeReport {
  Image image{};
};

// Describes what decode() returns with the same options: its size, and metadata that is correct for
// those pixels. With `apply_orientation` and `srgb` off, that is the file's own. With a crop or a
// size it has no location, as in recompress(). This reads the markers and decodes no pixels, so of
// the limits only that on memory applies.
HUFFJPEG_API Result<Info> probe(std::span<const std::uint8_t> jpeg,
                                const DecodeOptions& options = {}) noexcept;

// Gives upright sRGB pixels. Unless they are converted or resized, they are exactly
// libjpeg-turbo's; docs/formats.md lists the exceptions. In a format with 8 bits, those of any
// other precision are scaled to 0 to 255, and rounded.
HUFFJPEG_API Result<Decoded> decode(std::span<const std::uint8_t> jpeg,
                                    const DecodeOptions& options = {}) noexcept;

// Decodes into your memory, in the view's format. The view must have the size of the output.
HUFFJPEG_API Result<DecodeReport> decode_into(std::span<const std::uint8_t> jpeg,
                                              const MutableImageView& image,
                                              const DecodeOptions& options = {}) noexcept;

// ---- Pixels of another size ----

struct ResizeOptions {
  int orientation = 1;  // first turn the picture upright, as this Exif tag says
  HUFFJPEG_FRAMING(crop);
  // If given, 8-bit pixels are converted from this ICC profile to sRGB. CMYK then becomes RGB.
  std::span<const std::uint8_t> profile{};
  bool ignore_alpha = false;  // filter a fourth channel like any other, and weigh nothing by it
};

struct Resized {
  Image image{};
  Edit edit{};  // what was done to it
  std::vector<Warning> warnings{};
};

// Gray and RGB pixels come out within one level of Pillow's. Colors are weighed by alpha, so
// transparent pixels do not tint their neighbors. For a JPEG, it is faster to give the framing to
// decode().
HUFFJPEG_API Result<Resized> resize(const ImageView& image, const ResizeOptions& options) noexcept;

// For pixels that came from a decode with these options, and were then changed by other means. If
// their size is no longer the decode's, they count as cropped and resized.
HUFFJPEG_API Result<Carried> carry_metadata_to(const Size& size, PixelFormat format,
                                               std::span<const std::uint8_t> jpeg,
                                               const DecodeOptions& decoding = {},
                                               const CarryOptions& options = {}) noexcept;

// ---- From one JPEG to another ----

struct RecompressOptions {
  // See Framing. Any of these fields first turns the picture upright.
  HUFFJPEG_FRAMING(crop);
  bool gray = false;
  // As in EncodeOptions.
  int quality = 85;
  std::size_t target_size = 0;
  Effort effort = Effort::balanced;
  Subsampling subsampling = Subsampling::automatic;
  bool progressive = false;
  int restart_interval = 0;
  bool strip = false;  // turn upright, and keep only the metadata that says what the colors are
  bool strip_location = false;  // remove GPS data and place names
  Keep keep{};
  // As in DecodeOptions. A picture that is not turned keeps its tag, and one that is not converted
  // keeps its profile, so both look the same. CMYK is always converted.
  bool apply_orientation = false;
  bool srgb = false;
  std::optional<ColorSpace> stored_color{};
  bool strict = true;  // false saves what can be recovered of a damaged file
  int threads = 1;
  Limits limits{};
  Progress progress{};
  int dpi = 0;  // as in CarryOptions
};

struct Recompressed {
  std::vector<std::uint8_t> jpeg{};
  int width = 0;  // as stored
  int height = 0;
  int quality = 0;  // 0 if the result has the input's own coefficients, and so the same pixels
  std::vector<Warning> warnings{};
  bool damaged = false;  // these two are as in DecodeReport
  int sound_rows = 0;
};

// Decodes, resizes and encodes, with the metadata updated to match. When a crop or a size is asked
// for, the copy is for sharing: it loses its location, its video, and the embedded pictures that do
// not shrink with it. docs/metadata.md has the rules.
//
// If the pixels need no change, the input's own coefficients are kept where they meet the target
// size, and where encoding again would make the file larger.
HUFFJPEG_API Result<Recompressed> recompress(std::span<const std::uint8_t> jpeg,
                                             const RecompressOptions& options = {}) noexcept;

// ---- Streaming by rows, for images larger than memory ----

// Fills as much of `buffer` as it likes and returns how much; 0 ends the input.
using ByteSource = std::function<std::size_t(std::span<std::uint8_t> buffer)>;
// These three return false to cancel. Rows come in order, and a view lasts only for the call.
using ByteSink = std::function<bool(std::span<const std::uint8_t> bytes)>;
using RowSource = std::function<bool(const MutableImageView& rows, int first_row)>;
using RowSink = std::function<bool(const ImageView& rows, int first_row, int image_height)>;

// Gives the bytes of encode() at effort fast, whatever `options.effort` says. `progressive` and
// `target_size` need the whole image, and are refused.
HUFFJPEG_API Result<void> encode_rows(int width, int height, PixelFormat format,
                                      const RowSource& source, const ByteSink& sink,
                                      const EncodeOptions& options = {}) noexcept;

// Memory grows only with the width, unless the file has several scans, gives its height last, or is
// turned or mirrored.
HUFFJPEG_API Result<DecodeReport> decode_rows(const ByteSource& source, const RowSink& sink,
                                              const DecodeOptions& options = {}) noexcept;

// ---- This build ----

HUFFJPEG_API const char* version() noexcept;
// How many threads `threads = 0` means: the cores that the CPU affinity and a container's quota
// allow. At least 1.
HUFFJPEG_API int usable_cores() noexcept;
// The instruction set that the vector code uses on this CPU, such as "AVX2" or "NEON".
HUFFJPEG_API const char* vector_target() noexcept;

}  // namespace huffjpeg
