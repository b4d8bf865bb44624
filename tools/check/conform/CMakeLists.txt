find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

add_library(huffjpeg_conform STATIC external_decoder.cpp features.cpp judge.cpp matrix.cpp report.cpp)
target_link_libraries(huffjpeg_conform PUBLIC huffjpeg_support
                                       PRIVATE nlohmann_json::nlohmann_json)
add_executable(jpegconform main.cpp)
target_link_libraries(jpegconform PRIVATE huffjpeg_conform CLI11::CLI11)
set_source_files_properties(main.cpp report.cpp PROPERTIES COMPILE_OPTIONS -O0)  # slow to optimize

if(HUFFJPEG_INSTALL)
  set_target_properties(jpegconform PROPERTIES INSTALL_RPATH "${tool_rpath}")
  install(TARGETS jpegconform)
endif()

if(NOT HUFFJPEG_BUILD_TESTS)
  return()
endif()
add_test(NAME conformance_testdata COMMAND jpegconform ${PROJECT_SOURCE_DIR}/testdata)
add_test(NAME conformance_matrix COMMAND jpegconform --matrix)
huffjpeg_add_test(judge_test SOURCES judge_test.cpp LIBRARIES huffjpeg_conform)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT HUFFJPEG_SANITIZE)  # sanitizers add their own memory
  huffjpeg_add_test(streaming_memory_test SOURCES streaming_memory_test.cpp
                    LIBRARIES huffjpeg::huffjpeg)
endif()
