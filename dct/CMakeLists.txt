target_sources(huffjpeg_objects PRIVATE
  deep_forward_dct.cpp deep_inverse_dct.cpp forward_dct.cpp inverse_dct.cpp quantize.cpp
  turn_blocks.cpp)

huffjpeg_add_test(dct_test SOURCES dct_test.cpp LIBRARIES huffjpeg_objects)
