// The model's numbers. They were fitted on 53 images of 512x512 pixels from Cloudinary's CID22 set,
// by tools/size/fit_model.py, which refines them and rewrites this file:
//
//   fit_model.py build/fit_encoder ALL
//   fit_model.py build/fit_encoder COLOURED_GRAPHICS --subsampling 444 --only full_chroma
//
// They are the mean of several runs. docs/compression.md has the method.
#include "codec/perceptual/model.h"

namespace huffjpeg::perceptual {
namespace {

constexpr KindModel kLuma = {
    .step_by_radius_squared = 0.031F,
    .step_by_diagonal = 0.095F,
    .step_at_dc = -0.520F,
    .step_by_coarseness = 0.744F,
    .step_by_coarseness_radius = 0.078F,
    .step_by_coarseness_squared = 0.012F,
    .weight_by_radius = 0.247F,
    .weight_by_radius_squared = 0.301F,
    .weight_by_coarseness = -0.446F,
    .weight_by_activity = -1.156F,
    .weight_by_activity_squared = 0.050F,
    .weight_by_activity_coarseness = -0.057F,
    .weight_by_fineness = 0.054F,
    .weight_by_noise = 0.650F,
    .weight_by_surround = -0.331F,
    .weight_by_brightness = -0.086F,
    .tilt_by_activity = -0.213F,
    .tilt_by_noise = 0.005F,
    .tilt_by_brightness = 0.166F,
};

constexpr KindModel kChroma = {
    .step_by_radius_squared = 0.562F,
    .step_by_diagonal = 0.100F,
    .step_at_dc = -1.339F,
    .step_by_coarseness = 0.656F,
    .step_by_coarseness_radius = 0.186F,
    .step_by_coarseness_squared = 0.136F,
    .weight_by_radius = -0.136F,
    .weight_by_radius_squared = 0.142F,
    .weight_by_coarseness = -0.456F,
    .weight_by_activity = -0.266F,
    .weight_by_activity_squared = 0.007F,
    .weight_by_activity_coarseness = 0.003F,
    .weight_by_fineness = 0.289F,
    .weight_by_noise = 0.280F,
    .weight_by_surround = -0.522F,
    .weight_by_brightness = 0.156F,
    .tilt_by_activity = 0.054F,
    .tilt_by_noise = -0.118F,
    .tilt_by_brightness = 0.163F,
};

constexpr ComponentModel kY = {
    .step = 3.580F,
    .step_by_radius = 0.637F,
    .weight = 3.987F,
    .weight_by_blue = -0.084F,
    .weight_by_red = -0.147F,
    .weight_by_blue_magnitude = -0.059F,
    .weight_by_red_magnitude = 0.536F,
};

constexpr ComponentModel kCb = {
    .step = 4.318F,
    .step_by_radius = 0.859F,
    .weight = 4.384F,
    .weight_by_blue = 0.717F,
    .weight_by_red = 0.999F,
    .weight_by_blue_magnitude = -0.186F,
    .weight_by_red_magnitude = -0.492F,
};

constexpr ComponentModel kCr = {
    .step = 4.179F,
    .step_by_radius = 0.592F,
    .weight = 3.454F,
    .weight_by_blue = 0.041F,
    .weight_by_red = 1.063F,
    .weight_by_blue_magnitude = -0.108F,
    .weight_by_red_magnitude = 0.614F,
};

constexpr CorrectionModel kCorrection = {
    .strength = 0.824F,
    .red_share = 0.270F,
    .blue_share = 0.109F,
};

constexpr Model kModel = {
    .luma = kLuma,
    .chroma = kChroma,
    .components = {kY, kCb, kCr},
    .correction = kCorrection,
    .sharpening = 0.575F,
    .cr_into_cb = 0.256F,
    .full_chroma_step = 0.714F,
    .full_chroma_step_by_radius = -0.017F,
    .full_chroma_weight = 0.134F,
    .table_fit_weight = -0.445F,
    .table_fit_pull = 1.500F,
};

}  // namespace

const Model& fitted_model() { return kModel; }

}  // namespace huffjpeg::perceptual
