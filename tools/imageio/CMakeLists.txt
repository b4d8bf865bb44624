add_library(huffjpeg_imageio STATIC buffer.cpp file_io.cpp temporary_file.cpp text.cpp)
target_include_directories(huffjpeg_imageio PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(huffjpeg_imageio PUBLIC huffjpeg::huffjpeg Threads::Threads)
