target_sources(huffjpeg_objects PRIVATE context.cpp options.cpp pieces.cpp whole_file.cpp)

huffjpeg_add_test(c_api_test SOURCES c_api_test.cpp pieces_test.cpp LIBRARIES huffjpeg::huffjpeg huffjpeg_photos)
