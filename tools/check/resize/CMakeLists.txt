add_executable(crops crops.cpp)
target_link_libraries(crops PRIVATE huffjpeg::huffjpeg)

if(NOT lacks_pillow AND NOT HUFFJPEG_SANITIZE)  # sanitizers get these paths from the unit tests
  add_test(NAME crops_match_pillow
           COMMAND ${HUFFJPEG_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/against_pillow.py
                   $<TARGET_FILE:crops> ${PROJECT_SOURCE_DIR}/testdata/example.png)
endif()
