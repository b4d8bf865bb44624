set(small_files ${PROJECT_SOURCE_DIR}/testdata/jpeg)

huffjpeg_add_fuzzer(decode_fuzzer SOURCES decode_fuzzer.cpp LIBRARIES huffjpeg::huffjpeg hwy::hwy
                    SEEDS ${small_files} ${PROJECT_SOURCE_DIR}/testdata/long_scans)
huffjpeg_add_fuzzer(probe_fuzzer SOURCES probe_fuzzer.cpp LIBRARIES huffjpeg::huffjpeg
                    SEEDS ${small_files})
huffjpeg_add_fuzzer(round_trip_fuzzer SOURCES round_trip_fuzzer.cpp
                    LIBRARIES huffjpeg::huffjpeg huffjpeg_reference SEEDS ${small_files})
