// The everyday jobs: shrinking, turning, converting color and aiming at a size. libjpeg-turbo does
// none of them, so each is timed against the plain work that it adds to.
#pragma once

#include <span>
#include <string>

#include "huffjpeg/image.h"

namespace huffjpeg::bench {

// A Markdown table, for a photograph of 12 megapixels that is made from the images. Each job gets
// about `seconds`.
std::string jobs_table(std::span<const Image> images, double seconds);

}  // namespace huffjpeg::bench
