# The library inside the Python package: the C API alone, in a file that needs only the C library.
add_library(huffjpeg_python MODULE)
target_link_libraries(huffjpeg_python PRIVATE huffjpeg_objects)
set_target_properties(huffjpeg_python PROPERTIES PREFIX lib OUTPUT_NAME huffjpeg SUFFIX .so)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  huffjpeg_stand_alone(huffjpeg_python)
  target_link_options(huffjpeg_python PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
install(TARGETS huffjpeg_python LIBRARY DESTINATION huffjpeg)
