find_package(nlohmann_json CONFIG REQUIRED)

add_library(huffjpeg_huff STATIC
  explanation.cpp explanation_json.cpp explanation_svg.cpp explanation_text.cpp weights.cpp huf_file.cpp)
target_link_libraries(huffjpeg_huff PUBLIC huffjpeg_files huffjpeg::huffjpeg PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(huffjpeg_huff PRIVATE ${quick_to_compile})  # its loops are in the library

huffjpeg_add_test(huff_test SOURCES explanation_test.cpp huf_file_test.cpp LIBRARIES huffjpeg_huff)
huffjpeg_add_fuzzer(unpack_fuzz SOURCES unpack_fuzz.cpp LIBRARIES huffjpeg_huff
  SEEDS ${PROJECT_SOURCE_DIR}/testdata/huf)

if(HUFFJPEG_BUILD_TESTS)
  add_test(NAME huff_command_test
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/command_test.sh $<TARGET_FILE:jpegtool> ${PROJECT_SOURCE_DIR})
endif()
