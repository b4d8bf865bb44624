# The drop-in libjpeg. Its soname and the layout of its structs follow the installed headers, which
# must be libjpeg-turbo's.
find_path(LIBJPEG_HEADERS jpeglib.h)
find_file(LIBJPEG_CONFIG jconfig.h)
if(LIBJPEG_HEADERS AND LIBJPEG_CONFIG)
  file(READ ${LIBJPEG_CONFIG} jconfig)
endif()
if(NOT CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" OR NOT jconfig MATCHES "LIBJPEG_TURBO_VERSION")
  message(STATUS "The drop-in libjpeg is not built: it needs libjpeg-turbo's headers, and ELF")
  return()
endif()
get_filename_component(config_folder ${LIBJPEG_CONFIG} DIRECTORY)
# Other versions may have calls or fields that programs would then miss.
string(REGEX MATCH "define +LIBJPEG_TURBO_VERSION +([0-9.]+)" unused "${jconfig}")
set(turbo_version "${CMAKE_MATCH_1}")
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_INCLUDES ${LIBJPEG_HEADERS} ${config_folder})
check_cxx_source_compiles([[
  #include <cstdio>
  #include <jpeglib.h>
  #define JCOPYRIGHT ""
  #define JCOPYRIGHT_SHORT ""
  #define JVERSION ""
  const char* messages[] = {
  #define JMESSAGE(code, text) text,
  #include <jerror.h>
  };
  static_assert(sizeof(JSAMPLE) == 1 && JCS_RGB565 > JCS_EXT_ARGB);
  int main() {}]] knows_libjpeg_${turbo_version})
if(turbo_version VERSION_LESS 2 OR NOT turbo_version VERSION_LESS 3.3 OR NOT knows_libjpeg_${turbo_version})
  message(NOTICE "The drop-in libjpeg is not built: it does not know these headers of libjpeg-turbo "
                 "${turbo_version}, only those of 2.0 to 3.2")
  return()
endif()
string(REGEX MATCH "define +JPEG_LIB_VERSION +([0-9]+)" unused "${jconfig}")
set(installed_version ${CMAKE_MATCH_1})

# From an archive, the linker takes only the stages that the drop-in calls; with HUFFJPEG_UNITY,
# their whole folders.
add_library(huffjpeg_stages STATIC)
target_link_libraries(huffjpeg_stages PUBLIC huffjpeg_objects)

# add_libjpeg(TARGET VERSION FOLDER), where VERSION is 62, 70 or 80.
function(add_libjpeg target version folder)
  add_library(${target} SHARED
    ac_prediction.cpp
    block_arrays.cpp
    compress.cpp
    compression.cpp
    decompress.cpp
    effort.cpp
    errors.cpp
    file_writer.cpp
    header_reader.cpp
    icc.cpp
    input_side.cpp
    memory.cpp
    output_side.cpp
    palette.cpp
    parameters.cpp
    plane_maker.cpp
    row_calls.cpp
    scan_feeder.cpp
    script.cpp
    segments.cpp
    streams.cpp
    translation.cpp
    utilities.cpp
    ../entropy/write/arithmetic_encoder.cpp)
  target_link_libraries(${target} PRIVATE huffjpeg_stages)
  target_include_directories(${target} SYSTEM PRIVATE ${LIBJPEG_HEADERS} ${config_folder})

  string(REGEX REPLACE "(.)(.)" "\\1.\\2" symbol_version ${version})
  string(REGEX REPLACE "0$" "" soversion ${version})
  if(version LESS 80)
    set(turbo_symbols "global: jpeg_mem_dest; jpeg_mem_src;")
  endif()
  configure_file(exports.map.in ${target}.map @ONLY)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME jpeg SOVERSION ${soversion}
    LIBRARY_OUTPUT_DIRECTORY ${folder} UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # Its calls to itself stay inside it, even with another libjpeg in the process.
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions
    LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/${target}.map)
  # Loading the C++ runtime, or Highway's, would take a small C program longer than its whole work.
  huffjpeg_stand_alone(${target})
endfunction()

add_libjpeg(libjpeg ${installed_version} ${PROJECT_BINARY_DIR}/libjpeg)
if(HUFFJPEG_INSTALL)
  # In a folder of its own, where only a program that is sent there finds it.
  install(TARGETS libjpeg LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/huffjpeg NAMELINK_SKIP)
endif()

if(NOT HUFFJPEG_BUILD_TESTS)
  return()
endif()

# The tests also build the other common version: Debian has 62, and Ubuntu 80. That one has the
# calls of libjpeg-turbo 3 with any headers.
set(other_version 80)
if(installed_version EQUAL 80)
  set(other_version 62)
endif()
string(REGEX REPLACE "(define +JPEG_LIB_VERSION +)[0-9]+" "\\1 ${other_version}" other_config "${jconfig}")
file(CONFIGURE OUTPUT other/jconfig.h CONTENT "${other_config}" @ONLY)
set(as_other -DJCONFIG_INCLUDED "SHELL:-include ${CMAKE_CURRENT_BINARY_DIR}/other/jconfig.h")
add_libjpeg(other_libjpeg ${other_version} ${CMAKE_CURRENT_BINARY_DIR}/other)
target_compile_options(other_libjpeg PRIVATE ${as_other} ${quick_to_compile} -DHUFFJPEG_DEEP_CALLS=1)

set(players testing/play_compression.cpp testing/play_decompression.cpp)
add_library(libjpeg_players STATIC testing/play.cpp ${players})
add_library(other_libjpeg_players OBJECT ${players})
foreach(target libjpeg_players other_libjpeg_players)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
  target_include_directories(${target} SYSTEM PUBLIC ${LIBJPEG_HEADERS} ${config_folder})
  target_compile_options(${target} PRIVATE -O1)
endforeach()
find_library(LIBJPEG_REFERENCE jpeg REQUIRED)
target_link_libraries(libjpeg_players PUBLIC ${CMAKE_DL_LIBS})
target_compile_definitions(libjpeg_players PUBLIC HUFFJPEG_INSTALLED_LIBJPEG=${installed_version}
  HUFFJPEG_DROP_IN="$<TARGET_FILE:libjpeg>" HUFFJPEG_REFERENCE="${LIBJPEG_REFERENCE}")
target_compile_options(other_libjpeg_players PRIVATE ${as_other})
target_compile_definitions(other_libjpeg_players INTERFACE HUFFJPEG_OTHER_LIBJPEG=${other_version}
  HUFFJPEG_OTHER_DROP_IN="$<TARGET_FILE:other_libjpeg>")
add_dependencies(libjpeg_players libjpeg)


huffjpeg_add_test(sequence_test SOURCES sequence_test.cpp LIBRARIES libjpeg_players other_libjpeg_players)
add_dependencies(sequence_test other_libjpeg)
huffjpeg_add_test(drop_in_test SOURCES drop_in_test.cpp
                  LIBRARIES libjpeg_players huffjpeg_objects huffjpeg_pictures)
huffjpeg_add_test(deep_calls_test SOURCES deep_calls_test.cpp
                  LIBRARIES libjpeg_players huffjpeg_objects huffjpeg_pictures)
target_compile_options(deep_calls_test PRIVATE ${as_other})
target_compile_definitions(deep_calls_test PRIVATE HUFFJPEG_OTHER_DROP_IN="$<TARGET_FILE:other_libjpeg>")
add_dependencies(deep_calls_test other_libjpeg)
huffjpeg_add_fuzzer(sequence_fuzzer SOURCES testing/sequence_fuzzer.cpp LIBRARIES libjpeg_players
                    SEEDS ${PROJECT_SOURCE_DIR}/testdata/jpeg ${PROJECT_SOURCE_DIR}/testdata/long_scans)
