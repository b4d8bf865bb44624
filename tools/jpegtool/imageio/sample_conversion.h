// Converting samples whose curve is far from sRGB's. A profile could describe most of them, but
// eight bits of linear light show bands, and a viewer that ignores the profile shows it far too
// dark.
#pragma once

#include "tools/jpegtool/imageio/color_management.h"
#include "tools/jpegtool/imageio/raster.h"

namespace huffjpeg::imageio {

// How a sample stands for light. All but `power` are from ITU-T H.273, table 3.
enum class Transfer { srgb, power, bt709, smpte240, log100, log316, smpte428, pq, hlg };

struct SampleMeaning {
  Primaries primaries = kSrgbPrimaries;
  Transfer transfer = Transfer::srgb;
  double exponent = 1;  // for Transfer::power: light is the sample to this power
  int black = 0;        // the 16-bit samples for no signal and for full signal
  int white = 65535;

  bool is_hdr() const { return transfer == Transfer::pq || transfer == Transfer::hlg; }
};

// Replaces the pixels of `raster` with those of `deep` on the sRGB curve. The primaries are kept,
// except that HDR is tone-mapped and converted to sRGB's primaries.
void convert_samples(const DeepRaster& deep, const SampleMeaning& meaning, Raster& raster);

}  // namespace huffjpeg::imageio
