# The command, and the libraries that it is made from.
add_subdirectory(imageio)
add_subdirectory(huff)
add_subdirectory(jpegtool)

# Programs for developers, which need libjpeg-turbo.
if(HUFFJPEG_BUILD_TESTS)
  add_subdirectory(support)
  add_subdirectory(bench)
  add_subdirectory(conform)
  add_subdirectory(examples)
  add_subdirectory(fuzz)
  add_subdirectory(size)
endif()
