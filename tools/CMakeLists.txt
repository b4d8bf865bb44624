# The product.
add_subdirectory(jpegtool)

if(HUFFJPEG_BUILD_TESTS)
  add_subdirectory(examples)

  # What checks it.
  add_subdirectory(check/support)
  add_subdirectory(check/conform)
  add_subdirectory(check/fuzz)

  # What measures it.
  add_subdirectory(measure/huffman)
  add_subdirectory(measure/size)
  if(TARGET libjpeg)
    add_subdirectory(measure/speed)
  endif()
  find_program(HUFFJPEG_PYTHON python3)
  if(HUFFJPEG_PYTHON)
    add_test(NAME overview_is_current WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
             COMMAND sh -c "'${HUFFJPEG_PYTHON}' tools/measure/overview.py | cmp - docs/overview.svg")
  endif()
endif()
