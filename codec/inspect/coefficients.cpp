#include "codec/inspect/coefficients.h"

#include "codec/decode/whole_file.h"

namespace huffjpeg {

QuantizedImage coefficients_of(ByteSpan jpeg, const DecodeOptions& options) {
  Diagnostics diagnostics;
  diagnostics.set_strict(options.strict);
  const ProgressRange progress(options.progress);
  WholeFile file(jpeg, diagnostics, options.limits, progress.part(0, 0.7), options.tables);
  CoefficientReader& reader = file.reader();
  const Frame& frame = reader.frame();
  if (frame.process == Process::lossless)
    fail(ErrorCode::unsupported, "a lossless JPEG (SOF3) has no coefficients");
  file.start(options.threads, reader.coefficient_bytes());
  while (file.next_scan()) {
  }

  QuantizedImage image{{}, diagnostics.list(), diagnostics.damaged()};
  for (const Component& component : frame.components) {
    image.components.push_back({component.blocks_across, component.blocks_down});
    image.components.back().values.resize(addressable(
        std::uint64_t{dct::kBlockSize} * component.blocks_across * component.blocks_down));
  }
  Buffer<dct::Block> scratch;
  scratch.grow(frame.strip_blocks);
  for (int strip = 0; strip < frame.strips; ++strip) {
    const dct::Block* const blocks = reader.blocks()(strip, scratch.data(), 0);
    for (int c = 0; c < frame.component_count(); ++c) {
      const Component& component = frame.components[c];
      const int top = strip * component.vertical;
      for (int y = 0; y < std::min(component.vertical, component.blocks_down - top); ++y) {
        std::int16_t* out =
            &image.components[c]
                 .values[std::size_t{dct::kBlockSize} * component.blocks_across * (top + y)];
        for (const dct::Block& block : component.row(blocks, y).first(component.blocks_across)) {
          for (int k = 0; k < dct::kBlockSize; ++k) out[dct::kNaturalIndex[k]] = block[k];
          out += dct::kBlockSize;
        }
      }
    }
    progress.part(0.7, 1).report(strip + 1, frame.strips);
  }
  return image;
}

}  // namespace huffjpeg
