# The library inside the Python package: the C API and one loop of its own, in a file that needs only
# the C library.
add_library(huffjpeg_python MODULE normalize.cpp)
target_link_libraries(huffjpeg_python PRIVATE huffjpeg_objects)
set_target_properties(huffjpeg_python PROPERTIES PREFIX lib OUTPUT_NAME huffjpeg)
if(WIN32)
  target_compile_definitions(huffjpeg_python PRIVATE HUFFJPEG_BUILDING_SHARED)
  target_link_options(huffjpeg_python PRIVATE $<$<CXX_COMPILER_ID:GNU>:-static>)
elseif(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  huffjpeg_stand_alone(huffjpeg_python)
  target_link_options(huffjpeg_python PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
endif()
install(TARGETS huffjpeg_python LIBRARY DESTINATION huffjpeg)
# The licenses of the libraries that are compiled in.
foreach(library highway lcms)
  if(${library}_SOURCE_DIR)
    file(GLOB licenses ${${library}_SOURCE_DIR}/LICENSE* ${${library}_SOURCE_DIR}/COPYING)
    install(FILES ${licenses} DESTINATION ${SKBUILD_METADATA_DIR}/licenses/${library})
  endif()
endforeach()
