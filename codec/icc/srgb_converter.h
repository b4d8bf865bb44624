// Converts pixels to sRGB through their ICC profile, with the perceptual intent. LittleCMS reads
// the profile and defines the colors.
#pragma once

#include <memory>

#include "codec/icc/matrix_transform.h"
#include "codec/markers/metadata.h"

namespace huffjpeg {

class SrgbConverter {
 public:
  // A converter that is asked only whether it could convert skips work that takes milliseconds.
  enum class Purpose { convert, check };

  explicit SrgbConverter(Purpose purpose = Purpose::convert);
  ~SrgbConverter();
  SrgbConverter(const SrgbConverter&) = delete;
  SrgbConverter& operator=(const SrgbConverter&) = delete;

  // Prepares to turn samples with so many components into sRGB pixels of this 8-bit format. Returns
  // false if they need no conversion, or with a warning if the profile cannot be used. The tables
  // are kept until another profile comes. No allocation for them is larger than `most_memory`.
  bool prepare(const ColorTags& tags, int components, PixelFormat format, std::uint64_t most_memory,
               Diagnostics& diagnostics);

  // The format that the unconverted pixels must have. It takes at least as many bytes as the
  // result.
  PixelFormat source_format() const;
  // In place. Threads may call this at once.
  void convert_row(std::uint8_t* pixels, int width) const;
  // What that does, if it is a matrix. A decoder can apply one as it makes the pixels, which is
  // faster.
  const MatrixTransform* matrix() const;

 private:
  struct Tables;

  Purpose purpose_;
  PixelFormat format_ = PixelFormat::rgb;
  std::unique_ptr<Tables> tables_;
};

}  // namespace huffjpeg
