// The model's numbers. They were fitted on 53 images of 512x512 pixels from Cloudinary's CID22 set,
// by tools/measure/size/fit_model.py, which refines them and rewrites this file:
//
//   fit_model.py build/fit_encoder ALL
//   fit_model.py build/fit_encoder COLORED_GRAPHICS --subsampling 444 --only full_chroma
//
// They are the mean of several runs. docs/compression.md has the method.
#include "codec/perceptual/model.h"

namespace huffjpeg::perceptual {
namespace {

constexpr KindModel kLuma = {
    .step_by_radius_squared = -0.004F,
    .step_by_diagonal = 0.131F,
    .step_at_dc = -0.438F,
    .step_by_coarseness = 0.752F,
    .step_by_coarseness_radius = 0.128F,
    .step_by_coarseness_squared = 0.016F,
    .weight_by_radius = 0.215F,
    .weight_by_radius_squared = 0.446F,
    .weight_by_coarseness = -0.483F,
    .weight_by_activity = -1.262F,
    .weight_by_activity_squared = 0.036F,
    .weight_by_activity_coarseness = 0.000F,
    .weight_by_fineness = 0.037F,
    .weight_by_noise = 0.831F,
    .weight_by_surround = -0.359F,
    .weight_by_brightness = -0.013F,
    .tilt_by_activity = -0.296F,
    .tilt_by_noise = -0.103F,
    .tilt_by_brightness = 0.109F,
};

constexpr KindModel kChroma = {
    .step_by_radius_squared = 0.350F,
    .step_by_diagonal = 0.223F,
    .step_at_dc = -1.415F,
    .step_by_coarseness = 0.641F,
    .step_by_coarseness_radius = 0.195F,
    .step_by_coarseness_squared = 0.154F,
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
    .step = 3.577F,
    .step_by_radius = 0.618F,
    .weight = 4.225F,
    .weight_by_blue = -0.155F,
    .weight_by_red = 0.221F,
    .weight_by_blue_magnitude = -0.008F,
    .weight_by_red_magnitude = 0.407F,
};

constexpr ComponentModel kCb = {
    .step = 4.548F,
    .step_by_radius = 0.767F,
    .weight = 3.958F,
    .weight_by_blue = 0.717F,
    .weight_by_red = 0.999F,
    .weight_by_blue_magnitude = -0.186F,
    .weight_by_red_magnitude = -0.492F,
};

constexpr ComponentModel kCr = {
    .step = 4.207F,
    .step_by_radius = 0.493F,
    .weight = 2.828F,
    .weight_by_blue = 0.041F,
    .weight_by_red = 1.063F,
    .weight_by_blue_magnitude = -0.108F,
    .weight_by_red_magnitude = 0.614F,
};

constexpr CorrectionModel kCorrection = {
    .strength = 0.900F,
    .red_share = 0.270F,
    .blue_share = 0.109F,
};

constexpr Model kModel = {
    .luma = kLuma,
    .chroma = kChroma,
    .components = {kY, kCb, kCr},
    .correction = kCorrection,
    .sharpening = 0.785F,
    .cr_into_cb = 0.256F,
    .full_chroma_step = 0.714F,
    .full_chroma_step_by_radius = -0.017F,
    .full_chroma_weight = 0.134F,
    .table_fit_weight = -0.146F,
    .table_fit_pull = 1.490F,
};

}  // namespace

const Model& fitted_model() { return kModel; }

}  // namespace huffjpeg::perceptual
