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
endif()
