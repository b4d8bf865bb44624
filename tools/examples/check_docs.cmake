# Fails unless docs/library.md shows each example whole, as one block of code.
file(READ ${CMAKE_CURRENT_LIST_DIR}/../../docs/library.md manual)
foreach(example thumbnail.cpp round_trip.c installed/CMakeLists.txt fetched/CMakeLists.txt)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${example} text)
  string(FIND "${manual}" "\n${text}```\n" position)
  if(position EQUAL -1)
    message(SEND_ERROR "docs/library.md differs from tools/examples/${example}")
  endif()
endforeach()
