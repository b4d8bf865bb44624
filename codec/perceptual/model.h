// Every fitted number of efforts balanced and best, by name. docs/compression.md explains the
// model.
//
// The encoder picks levels to minimize  bits + sum of weight * error^2,  with errors in steps. The
// model gives the steps and the weights. It works in logarithms to base 2, so its terms add, and
// it has two variables:
//   radius      sqrt(u^2 + v^2) / 3.5 - 1 for frequency (u, v): -1 at DC, 1.8 in the far corner
//   coarseness  log2 of libjpeg's scale for the quality: 0 at quality 80, 1 at 60, -1 at 90
#pragma once

#include <array>

namespace huffjpeg::perceptual {

// What Cb and Cr share, and luma has for itself.
struct KindModel {
  // Terms of the step.
  float step_by_radius_squared;
  float step_by_diagonal;
  float step_at_dc;
  float step_at_slopes;  // the lowest frequency across, and down
  float step_by_coarseness;
  float step_by_coarseness_radius;
  float step_by_coarseness_squared;
  // Terms of a frequency's weight.
  float weight_by_radius;
  float weight_by_radius_squared;
  float weight_by_coarseness;
  // Terms of a block's weight. masking.h defines what they multiply.
  float weight_by_activity;
  float weight_by_activity_squared;
  float weight_by_activity_coarseness;
  float weight_by_fineness;
  float weight_by_noise;
  float weight_by_surround;
  float weight_by_relief;
  float weight_by_brightness;
  float weight_by_brightness_squared;
  // Terms of a block's tilt, which multiplies the radius.
  float tilt_by_activity;
  float tilt_by_noise;
  float tilt_by_relief;
  float tilt_by_brightness;
  // Too much contrast shows more than too little, so AC magnitudes past one step aim this much
  // lower.
  float shade;
};

struct ComponentModel {
  float step;
  float step_by_radius;
  float weight;
  float weight_by_blue;  // the block's mean Cb
  float weight_by_red;   // its mean Cr
  float weight_by_blue_magnitude;
  float weight_by_red_magnitude;
};

struct ChromaModel {
  KindModel kind;
  ComponentModel cb;
  ComponentModel cr;
};

// How luma makes up for errors in chroma. See luma_correction.h.
struct CorrectionModel {
  float strength;
  float red_share;  // of brightness; green has the rest
  float blue_share;
};

// Holds only floats, so that the fitting tool can treat it as a vector.
struct Model {
  KindModel luma;
  ComponentModel y;
  ChromaModel halved;  // for 4:2:0
  ChromaModel full;    // for 4:4:4; 4:2:2 takes the mean of the two
  CorrectionModel correction;
  // log2 of the gain over the cost at which chroma is not subsampled. See subsampling.h.
  float full_chroma_bar;
  float full_chroma_bar_by_coarseness;
};

// Each effort's numbers are fitted to its own way of choosing levels.
const Model& balanced_model();
const Model& best_model();

}  // namespace huffjpeg::perceptual
