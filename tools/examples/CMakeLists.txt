# Built here so that they are linted. tools/check/packaging builds and runs them as a user would.
add_executable(example_thumbnail thumbnail.cpp)
target_link_libraries(example_thumbnail PRIVATE huffjpeg::huffjpeg)
add_executable(example_round_trip round_trip.c)
target_link_libraries(example_round_trip PRIVATE huffjpeg::huffjpeg)

add_test(NAME docs_show_the_examples
         COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/check_docs.cmake)
