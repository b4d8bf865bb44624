// The decoder from end to end. Failures are thrown.
#pragma once

#include <cstdint>
#include <optional>

#include "codec/decode/coefficient_reader.h"
#include "codec/decode/renderer.h"
#include "codec/frame/orientation.h"

namespace huffjpeg {

class Decoder {
 public:
  // Reads the headers, which settle the size and format of the output.
  Decoder(Input& input, const DecodeOptions& options, std::optional<PixelFormat> format);

  int width() const { return region_.width; }
  int height() const { return region_.height; }
  PixelFormat format() const { return format_; }

  // One of these may be called, once.
  Decoded decode();
  DecodeReport decode_into(const MutableImageView& image);
  DecodeReport decode_rows(const RowSink& sink);

 private:
  DecodeReport fill(const MutableImageView& image, int threads);
  DecodeReport run(const MutableImageView& image, const Renderer::Deliver& deliver, int threads);
  int sound_rows(const RenderPlan& plan) const;

  const DecodeOptions& options_;
  Diagnostics diagnostics_;
  CoefficientReader reader_;
  PixelFormat format_;
  Orientation orientation_;
  Rect region_;  // of the scaled and turned picture
  Rect window_;  // the same part of the scaled picture, as stored
};

}  // namespace huffjpeg
