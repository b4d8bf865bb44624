set(sources
  activity.cpp
  chroma.cpp
  clipping.cpp
  fitted_model.cpp
  luma_correction.cpp
  masking.cpp
  prices.cpp
  rounding.cpp
  steps.cpp
  table_fit.cpp
  trellis.cpp
)
target_sources(huffjpeg_objects PRIVATE ${sources})

# These stages use floats. A fused multiply-add rounds differently, and the bytes must not depend on
# whether the CPU has one.
set_source_files_properties(${sources} TARGET_DIRECTORY huffjpeg_objects
                            PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

huffjpeg_add_test(perceptual_test SOURCES look_test.cpp stages_test.cpp
                  LIBRARIES huffjpeg_objects huffjpeg_reference)
