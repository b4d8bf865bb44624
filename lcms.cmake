# Provides ${lcms}, the library to link, and ${lcms_headers}: the installed LittleCMS, or else a pinned
# release that is fetched and built here. FETCHCONTENT_SOURCE_DIR_LCMS names a folder to take that
# from instead.
if(NOT FETCHCONTENT_SOURCE_DIR_LCMS)
  find_path(LCMS2_INCLUDE_DIR lcms2.h)
  find_library(LCMS2_LIBRARY lcms2)
  if(LCMS2_INCLUDE_DIR AND LCMS2_LIBRARY)
    set(lcms ${LCMS2_LIBRARY})
    set(lcms_headers ${LCMS2_INCLUDE_DIR})
    return()
  endif()
  message(STATUS "LittleCMS is not installed, so it is built here")
endif()

if(POLICY CMP0135)
  cmake_policy(SET CMP0135 NEW)  # unpacked files get the present time
endif()
include(FetchContent)
FetchContent_Declare(lcms
  URL https://github.com/mm2/Little-CMS/releases/download/lcms2.16/lcms2-2.16.tar.gz
  URL_HASH SHA256=d873d34ad8b9b4cea010631f1a6228d2087475e4dc5e763eb81acc23d9d45a51
  SOURCE_SUBDIR src)  # which has no CMakeLists.txt, so that only the sources are taken
FetchContent_MakeAvailable(lcms)
set(lcms huffjpeg_lcms)
set(lcms_headers ${lcms_SOURCE_DIR}/include)
file(GLOB lcms_sources ${lcms_SOURCE_DIR}/src/*.c)
add_library(${lcms} STATIC ${lcms_sources})
target_include_directories(${lcms} PRIVATE ${lcms_headers})
set_target_properties(${lcms} PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
if(UNIX)
  target_compile_definitions(${lcms} PRIVATE HAVE_GMTIME_R)
endif()
