# tools/check/packaging also builds the first two, as a user would, and runs them.
foreach(source thumbnail.cpp round_trip.c thumbnail_c.c viewer.cpp motion_jpeg.cpp scanner.c)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE huffjpeg::huffjpeg)
endforeach()

add_test(NAME examples_run COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run_examples.sh $<TARGET_FILE_DIR:example_viewer>)
add_test(NAME docs_show_the_examples
         COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/check_docs.cmake)
