#include "codec/encode/quantizer.h"

namespace huffjpeg {

Quantizer::Quantizer(const ImageView& image, const EncodeOptions& options, double quality)
    : frame_{.width = image.width, .height = image.height} {
  const Subsampling subsampling =
      options.subsampling == Subsampling::automatic ? Subsampling::s420 : options.subsampling;
  frame_.components.push_back({.id = 1,
                               .horizontal = subsampling == Subsampling::s444 ? 1 : 2,
                               .vertical = subsampling == Subsampling::s420 ? 2 : 1,
                               .quant = dct::standard_quant_table(dct::Channel::luma, quality)});
  if (image.format == PixelFormat::gray) {
    frame_.color_space = ColorSpace::gray;
  } else {
    const dct::QuantTable chroma = dct::standard_quant_table(dct::Channel::chroma, quality);
    frame_.components.push_back({.id = 2, .quant = chroma});
    frame_.components.push_back({.id = 3, .quant = chroma});
  }
  frame_.lay_out();
  for (const Component& component : frame_.components) divisors_.emplace_back(component.quant);
}

void Quantizer::quantize(const StripSamples& /*samples*/, dct::Block* strip) const {
  for (int c = 0; c < frame_.component_count(); ++c) {
    for (int y = 0; y < frame_.components[c].vertical; ++y) {
      dct::quantize(frame_.components[c].row(strip, y), divisors_[c]);
    }
  }
}

}  // namespace huffjpeg
