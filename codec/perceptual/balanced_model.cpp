// The numbers of effort balanced, fitted on 53 images of Cloudinary's CID22 set and 10 of CLIC 2025
// by tools/measure/size/fit_model.py, which refines them and rewrites this file.
// docs/compression.md has the method and the commands.
#include "codec/perceptual/model.h"

namespace huffjpeg::perceptual {
namespace balanced {

constexpr KindModel kLuma = {
    .step_by_radius_squared = -0.205F,
    .step_by_diagonal = 0.161F,
    .step_at_dc = -0.384F,
    .step_at_slopes = -0.142F,
    .step_by_coarseness = 0.767F,
    .step_by_coarseness_radius = 0.102F,
    .step_by_coarseness_squared = -0.036F,
    .weight_by_radius = 0.238F,
    .weight_by_radius_squared = 0.517F,
    .weight_by_coarseness = -0.144F,
    .weight_by_activity = -1.214F,
    .weight_by_activity_squared = 0.009F,
    .weight_by_activity_coarseness = -0.160F,
    .weight_by_fineness = 0.367F,
    .weight_by_noise = 0.869F,
    .weight_by_surround = -0.420F,
    .weight_by_relief = 0.108F,
    .weight_by_brightness = -0.090F,
    .weight_by_brightness_squared = -0.245F,
    .tilt_by_activity = -0.508F,
    .tilt_by_noise = 0.144F,
    .tilt_by_relief = -0.291F,
    .tilt_by_brightness = -0.116F,
    .shade = 0.084F,
};

constexpr ComponentModel kY = {
    .step = 3.792F,
    .step_by_radius = 0.770F,
    .weight = 4.365F,
    .weight_by_blue = -0.106F,
    .weight_by_red = -0.119F,
    .weight_by_blue_magnitude = -0.262F,
    .weight_by_red_magnitude = 0.159F,
};

constexpr KindModel kHalved = {
    .step_by_radius_squared = 0.214F,
    .step_by_diagonal = 0.024F,
    .step_at_dc = -1.173F,
    .step_at_slopes = -0.340F,
    .step_by_coarseness = 0.721F,
    .step_by_coarseness_radius = 0.048F,
    .step_by_coarseness_squared = 0.101F,
    .weight_by_radius = 0.455F,
    .weight_by_radius_squared = 1.132F,
    .weight_by_coarseness = -0.631F,
    .weight_by_activity = -0.853F,
    .weight_by_activity_squared = -0.032F,
    .weight_by_activity_coarseness = -0.040F,
    .weight_by_fineness = 1.508F,
    .weight_by_noise = -0.044F,
    .weight_by_surround = -0.728F,
    .weight_by_relief = 0.111F,
    .weight_by_brightness = -0.673F,
    .weight_by_brightness_squared = 0.730F,
    .tilt_by_activity = -0.320F,
    .tilt_by_noise = -0.487F,
    .tilt_by_relief = -0.624F,
    .tilt_by_brightness = 1.191F,
    .shade = 0.024F,
};

constexpr ComponentModel kHalvedCb = {
    .step = 4.394F,
    .step_by_radius = 1.234F,
    .weight = 4.919F,
    .weight_by_blue = 1.688F,
    .weight_by_red = 0.220F,
    .weight_by_blue_magnitude = -0.865F,
    .weight_by_red_magnitude = -0.897F,
};

constexpr ComponentModel kHalvedCr = {
    .step = 4.258F,
    .step_by_radius = 0.792F,
    .weight = 3.456F,
    .weight_by_blue = 0.367F,
    .weight_by_red = 1.222F,
    .weight_by_blue_magnitude = -0.546F,
    .weight_by_red_magnitude = -0.783F,
};

constexpr KindModel kFull = {
    .step_by_radius_squared = 0.000F,
    .step_by_diagonal = -0.194F,
    .step_at_dc = -1.354F,
    .step_at_slopes = -0.134F,
    .step_by_coarseness = 0.695F,
    .step_by_coarseness_radius = 0.091F,
    .step_by_coarseness_squared = 0.203F,
    .weight_by_radius = -0.320F,
    .weight_by_radius_squared = 0.226F,
    .weight_by_coarseness = -0.473F,
    .weight_by_activity = -0.730F,
    .weight_by_activity_squared = 0.311F,
    .weight_by_activity_coarseness = -0.235F,
    .weight_by_fineness = 0.335F,
    .weight_by_noise = -0.539F,
    .weight_by_surround = -0.236F,
    .weight_by_relief = -0.611F,
    .weight_by_brightness = -0.252F,
    .weight_by_brightness_squared = 0.485F,
    .tilt_by_activity = -0.061F,
    .tilt_by_noise = -0.941F,
    .tilt_by_relief = -1.096F,
    .tilt_by_brightness = 1.085F,
    .shade = 0.020F,
};

constexpr ComponentModel kFullCb = {
    .step = 4.800F,
    .step_by_radius = 0.300F,
    .weight = 4.729F,
    .weight_by_blue = 1.332F,
    .weight_by_red = 0.660F,
    .weight_by_blue_magnitude = 0.544F,
    .weight_by_red_magnitude = -0.263F,
};

constexpr ComponentModel kFullCr = {
    .step = 4.850F,
    .step_by_radius = 0.148F,
    .weight = 2.680F,
    .weight_by_blue = -0.670F,
    .weight_by_red = 0.959F,
    .weight_by_blue_magnitude = -0.735F,
    .weight_by_red_magnitude = -0.226F,
};

constexpr CorrectionModel kCorrection = {
    .strength = 0.994F,
    .red_share = 0.279F,
    .blue_share = 0.088F,
};

constexpr Model kModel = {
    .luma = kLuma,
    .y = kY,
    .halved = {kHalved, kHalvedCb, kHalvedCr},
    .full = {kFull, kFullCb, kFullCr},
    .correction = kCorrection,
    .full_chroma_bar = 5.744F,
    .full_chroma_bar_by_coarseness = 1.596F,
};

}  // namespace balanced

const Model& balanced_model() { return balanced::kModel; }

}  // namespace huffjpeg::perceptual
