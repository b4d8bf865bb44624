find_package(ZLIB REQUIRED)
add_executable(huffbench huffbench.cpp)
target_compile_definitions(huffbench PRIVATE ZLIB_CONST)
target_link_libraries(huffbench PRIVATE huffjpeg::huffjpeg huffjpeg_files ZLIB::ZLIB)
