# What the benchmark and the conformance runner share.
add_library(huffjpeg_support STATIC find_files.cpp pixels.cpp)
target_link_libraries(huffjpeg_support PUBLIC huffjpeg_imageio huffjpeg_reference)
