# The product.
add_subdirectory(jpegtool)

if(HUFFJPEG_BUILD_TESTS)
  add_subdirectory(examples)
  # The system's Python, which has the system's packages.
  find_program(HUFFJPEG_PYTHON python3 HINTS /usr/bin)
  execute_process(COMMAND ${HUFFJPEG_PYTHON} -c "import numpy, PIL"
                  RESULT_VARIABLE lacks_pillow ERROR_QUIET)

  # What checks it.
  add_subdirectory(check/support)
  add_subdirectory(check/conform)
  add_subdirectory(check/defaults)
  add_subdirectory(check/fuzz)
  add_subdirectory(check/resize)
  add_executable(native_results js/test/native_results.cpp)
  find_package(ZLIB REQUIRED)
  target_link_libraries(native_results PRIVATE huffjpeg::huffjpeg ZLIB::ZLIB)

  # What measures it.
  add_subdirectory(measure/huffman)
  add_subdirectory(measure/size)
  if(TARGET libjpeg)
    add_subdirectory(measure/speed)
  endif()
  if(HUFFJPEG_PYTHON)
    add_test(NAME overview_is_current WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
             COMMAND sh -c "'${HUFFJPEG_PYTHON}' tools/measure/overview.py | cmp - docs/overview.svg")
  endif()
endif()
