# Provides hwy::hwy: a parent project's, or the installed one, or else a pinned release that is
# fetched. FETCHCONTENT_SOURCE_DIR_HIGHWAY names a folder to take that from instead.
set(least_highway 1.0.3)
if(NOT TARGET hwy::hwy AND NOT FETCHCONTENT_SOURCE_DIR_HIGHWAY)
  find_package(hwy ${least_highway} CONFIG QUIET)
endif()
if(TARGET hwy::hwy)
  return()
endif()

if(NOT TARGET hwy)
  message(STATUS "Highway ${least_highway} or later is not installed, so it is built here")
  if(POLICY CMP0135)
    cmake_policy(SET CMP0135 NEW)  # unpacked files get the present time
  endif()
  include(FetchContent)
  FetchContent_Declare(highway
    URL https://github.com/google/highway/archive/refs/tags/1.4.0.tar.gz
    URL_HASH SHA256=e72241ac9524bb653ae52ced768b508045d4438726a303f10181a38f764a453c)
  foreach(part CONTRIB EXAMPLES TESTS)
    set(HWY_ENABLE_${part} OFF CACHE BOOL "")
  endforeach()
  set(HWY_ENABLE_INSTALL ${HUFFJPEG_INSTALL} CACHE BOOL "")  # our static library needs it
  set(HWY_FORCE_STATIC_LIBS ON CACHE BOOL "")
  FetchContent_MakeAvailable(highway)
  set_target_properties(hwy PROPERTIES POSITION_INDEPENDENT_CODE ON
                        INTERFACE_SYSTEM_INCLUDE_DIRECTORIES $<BUILD_INTERFACE:${highway_SOURCE_DIR}>)
endif()
if(NOT TARGET hwy::hwy)
  add_library(hwy::hwy ALIAS hwy)
endif()
