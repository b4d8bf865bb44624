find_package(CLI11 CONFIG REQUIRED)
find_library(STB_LIBRARY stb REQUIRED)  # the peer as the system builds it

add_executable(jpegbench jobs.cpp main.cpp memory.cpp race.cpp row_client.c workloads.cpp)
target_link_libraries(jpegbench PRIVATE huffjpeg_support libjpeg_players hwy::hwy CLI11::CLI11 ${STB_LIBRARY})
add_executable(icon_client icon_client.c row_client.c)
target_include_directories(icon_client PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(icon_client PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(jpegbench icon_client)
target_compile_definitions(jpegbench PRIVATE HUFFJPEG_ICON_CLIENT="$<TARGET_FILE:icon_client>")
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)  # CLI11 is slow to optimize

# That it runs and its checks of the pixels pass; no time is judged.
add_test(NAME jpegbench_runs
         COMMAND jpegbench --seconds 0 --rows
                 decode,decode-files,decode-eighth,decode-4kb,decode-planar,encode-planar,encode-avx2-2t
                 --rows decode-libjpeg,encode-libjpeg,arithmetic,12-bit,lossless
                 --rows decode-cmyk,decode-turned,decode-85x60
                 ${PROJECT_SOURCE_DIR}/testdata/long_scans)
