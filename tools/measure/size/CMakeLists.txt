add_library(huffjpeg_judge STATIC judge.cpp)
set_target_properties(huffjpeg_judge PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(huffjpeg_judge PUBLIC ${PROJECT_SOURCE_DIR} ${public_includes})
if(NOT MSVC)  # lets its sums be vectorized
  target_compile_options(huffjpeg_judge PRIVATE -fassociative-math -fno-signed-zeros -fno-trapping-math)
endif()
huffjpeg_add_test(size_test SOURCES size_test.cpp LIBRARIES huffjpeg_judge huffjpeg_imageio huffjpeg_pictures)

# It links the library's objects, since the model that it varies is not public.
add_library(fit MODULE fit_library.cpp)
set_target_properties(fit PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(fit PRIVATE huffjpeg_objects huffjpeg_judge)

# The benchmark's tests need cjpeg, and the system's Python with NumPy and Pillow.
find_program(HUFFJPEG_CJPEG cjpeg)
if(HUFFJPEG_CJPEG AND NOT lacks_pillow)
  add_test(NAME size_benchmark_test
           COMMAND ${HUFFJPEG_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/benchmark_test.py)
else()
  message(STATUS "size_benchmark_test is left out: it needs cjpeg, NumPy and Pillow")
endif()
