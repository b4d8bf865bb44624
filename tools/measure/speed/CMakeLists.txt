find_package(CLI11 CONFIG REQUIRED)
find_library(STB_LIBRARY stb REQUIRED)  # the peer as the system builds it

add_executable(jpegbench main.cpp memory.cpp race.cpp row_client.c workloads.cpp)
target_link_libraries(jpegbench PRIVATE huffjpeg_support libjpeg_players hwy::hwy CLI11::CLI11 ${STB_LIBRARY})
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)  # CLI11 is slow to optimize

# That it runs and its checks of the pixels pass; no time is judged.
add_test(NAME jpegbench_runs
         COMMAND jpegbench --seconds 0 --rows
                 decode,decode-files,decode-eighth,decode-4kb,decode-planar,encode-planar,encode-avx2-2t
                 --rows decode-libjpeg,encode-libjpeg,arithmetic,12-bit,lossless
                 --rows decode-cmyk,decode-turned,decode-85x60
                 ${PROJECT_SOURCE_DIR}/testdata/long_scans)
