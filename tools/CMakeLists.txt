if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set(tool_rpath "$ORIGIN/${bin_to_lib}")
endif()

# The product. The conformance runner needs libjpeg-turbo, its reference.
add_subdirectory(jpegtool)
if(TARGET huffjpeg_reference)
  add_subdirectory(check/support)
  add_subdirectory(check/conform)
endif()

if(HUFFJPEG_BUILD_TESTS)
  add_subdirectory(examples)
  # The system's Python, which has the system's packages.
  find_program(HUFFJPEG_PYTHON python3 HINTS /usr/bin)
  execute_process(COMMAND ${HUFFJPEG_PYTHON} -c "import numpy, PIL"
                  RESULT_VARIABLE lacks_pillow ERROR_QUIET)

  # What checks it.
  if(NOT lacks_pillow AND NOT CMAKE_CROSSCOMPILING)
    foreach(test jpegtool/tests/input_formats_test check/conform/external_decoder_test)
      cmake_path(GET test FILENAME name)
      add_test(NAME ${name} COMMAND ${HUFFJPEG_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${test}.py)
      set_tests_properties(${name} PROPERTIES ENVIRONMENT "HUFFJPEG_BUILD=${PROJECT_BINARY_DIR}")
    endforeach()
  endif()
  add_subdirectory(check/defaults)
  add_subdirectory(check/fuzz)
  add_subdirectory(check/resize)
  add_library(try_library OBJECT check/wheel/try_library.cpp)  # only so that it is linted
  target_include_directories(try_library PRIVATE ${PROJECT_SOURCE_DIR} ${public_includes})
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
