add_library(default_cases STATIC cases.cpp)
target_link_libraries(default_cases PUBLIC huffjpeg::huffjpeg huffjpeg_photos)
target_compile_options(default_cases PRIVATE ${quick_to_compile})

add_executable(write_cases write_cases.cpp)
target_link_libraries(write_cases PRIVATE default_cases)

huffjpeg_add_test(defaults_test SOURCES defaults_test.cpp LIBRARIES default_cases huffjpeg_imageio)
add_dependencies(defaults_test jpegtool)
target_compile_definitions(defaults_test PRIVATE HUFFJPEG_JPEGTOOL="$<TARGET_FILE:jpegtool>"
                           HUFFJPEG_CROSS_COMPILED=$<BOOL:${CMAKE_CROSSCOMPILING}>)
