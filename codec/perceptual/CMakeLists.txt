target_sources(huffjpeg_objects PRIVATE
  activity.cpp
  balanced_model.cpp
  best_model.cpp
  clipping.cpp
  halving.cpp
  luma_correction.cpp
  masking.cpp
  prices.cpp
  pruning.cpp
  rounding.cpp
  shaping.cpp
  steps.cpp
  subsampling.cpp
  trellis.cpp
)

huffjpeg_add_test(perceptual_test SOURCES visual_quality_test.cpp stages_test.cpp
                  LIBRARIES huffjpeg_objects huffjpeg_reference)
