find_package(JPEG REQUIRED)

# libjpeg-turbo, the oracle of the tests and the peer in the benchmarks.
add_library(huffjpeg_reference STATIC deep_files.cpp turbo.cpp)
target_include_directories(huffjpeg_reference PUBLIC ${PROJECT_SOURCE_DIR} ${public_includes})
target_link_libraries(huffjpeg_reference PRIVATE JPEG::JPEG)

add_library(huffjpeg_photos STATIC photos.cpp profiles.cpp)
target_include_directories(huffjpeg_photos SYSTEM PRIVATE ${lcms_headers})
target_compile_definitions(huffjpeg_photos PRIVATE CMS_NO_REGISTER_KEYWORD)
target_link_libraries(huffjpeg_photos PUBLIC huffjpeg_reference ${lcms})
target_compile_options(huffjpeg_photos PRIVATE ${quick_to_compile})

add_library(huffjpeg_pictures STATIC pictures.cpp)
target_link_libraries(huffjpeg_pictures PUBLIC huffjpeg_reference GTest::gtest PRIVATE hwy::hwy)
