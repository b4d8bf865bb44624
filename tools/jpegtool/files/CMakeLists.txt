find_path(LIBDEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(LIBDEFLATE_LIBRARY deflate REQUIRED)
find_path(UTF8CPP_INCLUDE_DIR utf8.h PATH_SUFFIXES utf8cpp REQUIRED)

add_library(huffjpeg_files STATIC
  buffer.cpp file_access.cpp file_io.cpp input_snapshot.cpp parallel.cpp temporary_file.cpp text.cpp)
target_include_directories(huffjpeg_files PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(huffjpeg_files SYSTEM PUBLIC ${LIBDEFLATE_INCLUDE_DIR} PRIVATE ${UTF8CPP_INCLUDE_DIR})
target_link_libraries(huffjpeg_files PUBLIC ${LIBDEFLATE_LIBRARY} Threads::Threads)
target_compile_options(huffjpeg_files PRIVATE ${quick_to_compile})  # its time is spent in the kernel

huffjpeg_add_test(files_test THREADS SOURCES file_access_test.cpp file_io_test.cpp LIBRARIES huffjpeg_files)
