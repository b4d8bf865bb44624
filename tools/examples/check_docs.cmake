# Fails unless the manual shows each of these examples whole, as one block of code.
function(require_shown page)
  file(READ ${CMAKE_CURRENT_LIST_DIR}/../../docs/${page} manual)
  foreach(example IN LISTS ARGN)
    file(READ ${CMAKE_CURRENT_LIST_DIR}/${example} text)
    string(FIND "${manual}" "\n${text}```\n" position)
    if(position EQUAL -1)
      message(SEND_ERROR "docs/${page} differs from tools/examples/${example}")
    endif()
  endforeach()
endfunction()

require_shown(library.md thumbnail.cpp thumbnail_c.c installed/CMakeLists.txt fetched/CMakeLists.txt)
require_shown(streaming.md viewer.cpp scanner.c)
