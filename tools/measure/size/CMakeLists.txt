# The one tool that reaches into the library: the model that it varies is not public.
add_executable(fit_encoder fit_encoder.cpp)
target_link_libraries(fit_encoder PRIVATE huffjpeg_objects)

# The benchmark's tests need cjpeg, and the system's Python with NumPy and Pillow.
execute_process(COMMAND /usr/bin/python3 -c "import numpy, PIL"
                RESULT_VARIABLE no_python ERROR_QUIET)
find_program(HUFFJPEG_CJPEG cjpeg)
if(HUFFJPEG_CJPEG AND NOT no_python)
  add_test(NAME size_benchmark_test
           COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/benchmark_test.py)
else()
  message(STATUS "size_benchmark_test is left out: it needs cjpeg, NumPy and Pillow")
endif()
