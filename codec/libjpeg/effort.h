// HUFFJPEG_EFFORT: where it is safe, our own encoder chooses the tables and the levels, at the
// quality that the application has set.
#pragma once

#include <optional>

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// Whether the core's encoder takes these pixels as they are: gray to gray, or RGB in any order to
// YCbCr with a usual subsampling. Gives the subsampling.
std::optional<Subsampling> usual_subsampling(j_compress_ptr cinfo);

struct EffortChoice {
  int quality;
  Effort effort;
  Subsampling subsampling;
};

// Nothing unless the variable asks for an effort, and the tables are the standard's and go into the
// file.
std::optional<EffortChoice> effort_for(j_compress_ptr cinfo);

}  // namespace huffjpeg::libjpeg
