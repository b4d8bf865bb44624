// Turning, mirroring and cropping on coefficients. Whole blocks move. Inside a block, a transpose
// swaps the two frequencies, and a mirror negates the odd ones in that direction.
#pragma once

#include "codec/rewrite/document.h"

namespace huffjpeg {

void transform_document(Document& document, const Transform& steps);

}  // namespace huffjpeg
