set(small_files ${PROJECT_SOURCE_DIR}/testdata/jpeg)

huffjpeg_add_fuzzer(decode_fuzzer SOURCES decode_fuzzer.cpp
                    LIBRARIES huffjpeg::huffjpeg huffjpeg_reference hwy::hwy
                    SEEDS ${small_files} ${PROJECT_SOURCE_DIR}/testdata/long_scans)
huffjpeg_add_fuzzer(pieces_fuzzer SOURCES pieces_fuzzer.cpp LIBRARIES huffjpeg::huffjpeg
                    SEEDS ${small_files} ${PROJECT_SOURCE_DIR}/testdata/long_scans)
huffjpeg_add_fuzzer(probe_fuzzer SOURCES probe_fuzzer.cpp LIBRARIES huffjpeg::huffjpeg
                    SEEDS ${small_files})
huffjpeg_add_fuzzer(round_trip_fuzzer SOURCES round_trip_fuzzer.cpp
                    LIBRARIES huffjpeg::huffjpeg huffjpeg_reference SEEDS ${small_files})

set(photos ${CMAKE_CURRENT_BINARY_DIR}/photos)
add_executable(write_photos write_photos.cpp)
target_link_libraries(write_photos PRIVATE huffjpeg_photos)
add_custom_command(TARGET write_photos POST_BUILD COMMAND write_photos ${photos})
huffjpeg_add_fuzzer(attachments_fuzzer SOURCES attachments_fuzzer.cpp LIBRARIES huffjpeg_objects
                    SEEDS ${photos})
add_dependencies(attachments_fuzzer write_photos)
huffjpeg_add_fuzzer(recompress_fuzzer SOURCES recompress_fuzzer.cpp
                    LIBRARIES huffjpeg_objects huffjpeg_reference
                    SEEDS ${photos} ${small_files} ${PROJECT_SOURCE_DIR}/testdata/long_scans)
add_dependencies(recompress_fuzzer write_photos)
