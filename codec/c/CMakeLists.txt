target_sources(huffjpeg_objects PRIVATE c_api.cpp)

huffjpeg_add_test(c_api_test SOURCES c_api_test.cpp LIBRARIES huffjpeg::huffjpeg huffjpeg_reference)
