// huffjpeg's main header: encode, decode, resize and recompress, each in one call. For a file that
// arrives in pieces, for video planes, or to reuse memory between images, see decoder.h and
// encoder.h.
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
  fast,      // one pass with standard tables; unless progressive, libjpeg-turbo's exact bytes
  balanced,  // optimal Huffman codes, perceptual tables, adaptive quantization
  best,      // also searches for the best coefficients and scans, and takes about 20 times as long
};

// `automatic` is 4:2:0 at effort fast, and otherwise chosen from the content.
enum class Subsampling { automatic, s444, s422, s420 };

struct EncodeOptions {
  int quality = 85;  // 1 to 100; a given number looks about the same as in libjpeg
  Effort effort = Effort::balanced;
  Subsampling subsampling = Subsampling::automatic;
  bool progressive = false;
  int threads = 1;  // 0 means one for each core; the output does not depend on it
  // If not 0, `quality` is ignored, and the highest quality that fits in this many bytes is used.
  std::size_t target_size = 0;
  int restart_interval = 0;  // MCUs between restart markers, up to 65535; 0 means none
  Metadata metadata{};       // a profile that does not match the pixels, such as CMYK, is dropped
  Progress progress{};
  // Custom quantization tables for Y, Cb and Cr, used instead of `quality`. Each has values of 1 to
  // 255, in row order. If there are fewer than three, the last one is reused. Coefficients are then
  // simply rounded, at every effort.
  std::vector<std::array<std::uint16_t, 64>> quantization{};
  // The color that transparent pixels are blended onto. std::nullopt ignores the fourth channel.
  std::optional<Rgb> background = Rgb{255, 255, 255};
  WarningSink on_warning{};  // called for dropped metadata, and for a very low quality

  // 12-bit and lossless files, which browsers cannot open. Each sample must be below 2^precision. A
  // precision above 8 needs a 16-bit pixel format. For these files, the effort affects only the
  // choice of progressive scans.
  int precision = 8;      // 8 or 12; if lossless, 2 to 16
  bool lossless = false;  // keeps every sample (T.81 annex H), and ignores `quality`
  int predictor = 0;      // if lossless: 1 to 7 as in T.81 table H.1, or 0 for the best

  // Keeps the pictures that are embedded in `metadata`, such as the Exif thumbnail. See
  // CarryOptions. Metadata that came from carry_metadata() does not need this.
  bool pixels_untouched = false;
};

// The bytes of a new file.
struct Encoded : std::vector<std::uint8_t> {
  // The quality that was used, which matters with a target size. It is 0 for a lossless file, and
  // with custom quantization tables.
  int quality = 0;
};

// Gray pixels give a one-component file. Each side must be 1 to 65535 pixels.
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
  int precision = 8;  // bits per sample: 8 or 12, or in a lossless file 2 to 16
  Coding coding = Coding::huffman;
  // The quantization table of each component, in row order. A lossless file has none.
  std::vector<std::array<std::uint16_t, 64>> quantization{};
};

struct DecodeOptions {
  int threads = 1;  // 0 means one for each core; the result does not depend on it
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
  // full-size picture is never held in memory.
  HUFFJPEG_FRAMING(region);
  Progress progress{};
  // Overrides the color space that the file declares: rgb or ycbcr for three components, cmyk or
  // ycck for four. It is ignored if the file has a different number of components.
  std::optional<ColorSpace> stored_color{};
  // Skip color conversion: each component becomes one channel, at full size. The pixel format is
  // then rgb for two or three components, such as Y, Cb and Cr, and cmyk for four. The values are
  // never scaled, so a file of over 8 bits needs a 16-bit format, which is then the default.
  bool raw_samples = false;
  // A tables-only stream (T.81 B.5), such as a TIFF's JPEGTables, for images that omit their own
  // tables. The bytes must stay valid while these options are in use.
  std::span<const std::uint8_t> tables{};
};

struct DecodeReport {
  std::vector<Warning> warnings{};  // quirks and damage; each kind is listed once
  bool damaged = false;             // part of the picture is lost, and is gray or coarse
  int sound_rows = 0;               // the number of output rows above the first detected damage
  Edit edit{};                      // what was done to the picture
};

struct Decoded : DecodeReport {
  Image image{};
};

// Describes what decode() returns with the same options: its size, and metadata that is correct for
// those pixels. With `apply_orientation` and `srgb` off, that is the file's own size and metadata.
// With a crop or a new size, the location is removed, as in recompress(). This reads only the
// headers, so max_memory is the only limit that applies.
HUFFJPEG_API Result<Info> probe(std::span<const std::uint8_t> jpeg,
                                const DecodeOptions& options = {}) noexcept;

// Gives upright sRGB pixels. Unless they are converted or resized, they are exactly
// libjpeg-turbo's; docs/formats.md lists the exceptions. In an 8-bit pixel format, samples of any
// other precision are scaled to the range 0 to 255.
HUFFJPEG_API Result<Decoded> decode(std::span<const std::uint8_t> jpeg,
                                    const DecodeOptions& options = {}) noexcept;

// Decodes into your memory, in the view's format. The view must have the size of the output.
HUFFJPEG_API Result<DecodeReport> decode_into(std::span<const std::uint8_t> jpeg,
                                              const MutableImageView& image,
                                              const DecodeOptions& options = {}) noexcept;

// ---- Resizing pixels ----

struct ResizeOptions {
  int orientation = 1;  // first turn the picture upright, as this Exif tag says
  HUFFJPEG_FRAMING(crop);
  // If given, 8-bit pixels are converted from this ICC profile to sRGB. CMYK then becomes RGB.
  std::span<const std::uint8_t> profile{};
  bool ignore_alpha = false;  // treat a fourth channel as ordinary data, not as transparency
};

struct Resized {
  Image image{};
  Edit edit{};  // what was done to it
  std::vector<Warning> warnings{};
};

// Gray and RGB pixels come out within one level of Pillow's. Colors are weighted by alpha, so
// transparent pixels do not tint their neighbors. For a JPEG, passing the same options to decode()
// is faster, but its pixels are only close to these.
HUFFJPEG_API Result<Resized> resize(const ImageView& image, const ResizeOptions& options) noexcept;

// Like carry_metadata(), for when you no longer have the decode's Edit. `decoding` has the options
// that the JPEG was decoded with. If `size` differs from that decode's, the pixels count as cropped
// and resized.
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
  bool strip = false;           // turn upright, and drop all metadata but the color space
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
  int quality = 0;  // 0 if the input's coefficients were kept, so that no pixel changed
  std::vector<Warning> warnings{};
  bool damaged = false;  // these two are as in DecodeReport
  int sound_rows = 0;
};

// Decodes, resizes and encodes, with the metadata updated to match. When a crop or a size is asked
// for, the copy is for sharing: it loses its location, its video, and the embedded pictures that do
// not shrink with it. docs/metadata.md has the rules.
//
// If the pixels need no change, the input's coefficients are kept in two cases: when they already
// meet the target size, and when encoding again would make the file larger.
HUFFJPEG_API Result<Recompressed> recompress(std::span<const std::uint8_t> jpeg,
                                             const RecompressOptions& options = {}) noexcept;

// ---- Streaming by rows, for images larger than memory ----

// Writes any number of bytes into `buffer`, and returns that number. 0 ends the input.
using ByteSource = std::function<std::size_t(std::span<std::uint8_t> buffer)>;
// These three return false to cancel. Rows come in order, and a view is valid only during the call.
using ByteSink = std::function<bool(std::span<const std::uint8_t> bytes)>;
using RowSource = std::function<bool(const MutableImageView& rows, int first_row)>;
using RowSink = std::function<bool(const ImageView& rows, int first_row, int image_height)>;

// Gives the bytes of encode() at effort fast, whatever `options.effort` says. `progressive` and
// `target_size` need the whole image, and are refused.
HUFFJPEG_API Result<void> encode_rows(int width, int height, PixelFormat format,
                                      const RowSource& source, const ByteSink& sink,
                                      const EncodeOptions& options = {}) noexcept;

// Memory grows only with the width, unless the file has several scans, gives its height in a DNL
// segment, or is turned or mirrored.
HUFFJPEG_API Result<DecodeReport> decode_rows(const ByteSource& source, const RowSink& sink,
                                              const DecodeOptions& options = {}) noexcept;

// ---- This build ----

HUFFJPEG_API const char* version() noexcept;
// The number of threads that `threads = 0` gives: the cores that the CPU affinity and a container's
// quota allow. At least 1.
HUFFJPEG_API int usable_cores() noexcept;
// The instruction set that the vector code uses on this CPU, such as "AVX2" or "NEON".
HUFFJPEG_API const char* vector_target() noexcept;

}  // namespace huffjpeg
