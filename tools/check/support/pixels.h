// Making pictures to test with, and comparing them.
#pragma once

#include "huffjpeg/image.h"
#include "tools/jpegtool/imageio/sample_error.h"

namespace huffjpeg::support {

Image blank(int width, int height, PixelFormat format = PixelFormat::rgb);

MutableImageView writable(Image& image);

// The part `window` of an endless wall tiled with `tile`.
Image tiled(const ImageView& tile, const Rect& window);

// A packed copy of gray or rgb pixels, as rgb.
Image as_rgb(const ImageView& image);

// Uniform noise, the same on every run.
Image noise(int width, int height, PixelFormat format = PixelFormat::rgb);

using Difference = imageio::SampleError;

// Gray is compared with each channel of rgb. Pictures of two sizes differ as much as is possible.
Difference difference(const ImageView& a, const ImageView& b);

}  // namespace huffjpeg::support
