// The numbers of effort best, fitted on 53 images of Cloudinary's CID22 set and 10 of CLIC 2025
// by tools/measure/size/fit_model.py, which refines them and rewrites this file.
// docs/compression.md has the method and the commands.
#include "codec/perceptual/model.h"

namespace huffjpeg::perceptual {
namespace best {

constexpr KindModel kLuma = {
    .step_by_radius_squared = -0.216F,
    .step_by_diagonal = 0.192F,
    .step_at_dc = -0.412F,
    .step_at_slopes = -0.222F,
    .step_by_coarseness = 0.766F,
    .step_by_coarseness_radius = 0.074F,
    .step_by_coarseness_squared = -0.029F,
    .weight_by_radius = 0.373F,
    .weight_by_radius_squared = 0.503F,
    .weight_by_coarseness = -0.155F,
    .weight_by_activity = -1.219F,
    .weight_by_activity_squared = 0.008F,
    .weight_by_activity_coarseness = -0.135F,
    .weight_by_fineness = 0.306F,
    .weight_by_noise = 0.838F,
    .weight_by_surround = -0.333F,
    .weight_by_relief = 0.140F,
    .weight_by_brightness = -0.094F,
    .weight_by_brightness_squared = -0.165F,
    .tilt_by_activity = -0.336F,
    .tilt_by_noise = 0.031F,
    .tilt_by_relief = -0.375F,
    .tilt_by_brightness = -0.148F,
    .shade = 0.077F,
};

constexpr ComponentModel kY = {
    .step = 3.854F,
    .step_by_radius = 0.775F,
    .weight = 4.396F,
    .weight_by_blue = -0.137F,
    .weight_by_red = -0.088F,
    .weight_by_blue_magnitude = -0.150F,
    .weight_by_red_magnitude = 0.062F,
};

constexpr KindModel kHalved = {
    .step_by_radius_squared = 0.092F,
    .step_by_diagonal = 0.001F,
    .step_at_dc = -1.306F,
    .step_at_slopes = -0.465F,
    .step_by_coarseness = 0.711F,
    .step_by_coarseness_radius = -0.039F,
    .step_by_coarseness_squared = 0.061F,
    .weight_by_radius = 0.223F,
    .weight_by_radius_squared = 1.285F,
    .weight_by_coarseness = -0.405F,
    .weight_by_activity = -0.786F,
    .weight_by_activity_squared = -0.007F,
    .weight_by_activity_coarseness = -0.056F,
    .weight_by_fineness = 1.533F,
    .weight_by_noise = 0.173F,
    .weight_by_surround = -0.572F,
    .weight_by_relief = -0.127F,
    .weight_by_brightness = -1.218F,
    .weight_by_brightness_squared = 0.437F,
    .tilt_by_activity = -0.538F,
    .tilt_by_noise = -0.214F,
    .tilt_by_relief = -0.617F,
    .tilt_by_brightness = 0.690F,
    .shade = 0.038F,
};

constexpr ComponentModel kHalvedCb = {
    .step = 4.447F,
    .step_by_radius = 1.195F,
    .weight = 4.797F,
    .weight_by_blue = 1.696F,
    .weight_by_red = 0.156F,
    .weight_by_blue_magnitude = -0.668F,
    .weight_by_red_magnitude = -1.030F,
};

constexpr ComponentModel kHalvedCr = {
    .step = 4.283F,
    .step_by_radius = 0.809F,
    .weight = 3.277F,
    .weight_by_blue = 0.324F,
    .weight_by_red = 1.076F,
    .weight_by_blue_magnitude = -0.714F,
    .weight_by_red_magnitude = -0.896F,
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
    .strength = 0.988F,
    .red_share = 0.281F,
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

}  // namespace best

const Model& best_model() { return best::kModel; }

}  // namespace huffjpeg::perceptual
