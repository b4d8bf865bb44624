# With HUFFJPEG_UNITY, the sources that a target has in one folder are compiled as one file. Most of a
# small file's time goes to the headers that it shares with its neighbors, so this halves a build. The
# price: two files of a folder must not give one name to two things, and nor must two vector kernels.
#
# With the value WHOLE, all of a target's other sources are one file, and that rule holds for them
# all. That is quicker still, but suits only a build that is not edited, as those of the checks.

# Sources are joined only with those that have the same options, and a UNITY_GROUP takes the place of
# the folder.
function(huffjpeg_unite target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home} NORMALIZE)
    get_property(group SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY UNITY_GROUP)
    get_property(options SOURCE ${source} TARGET_DIRECTORY ${target} PROPERTY COMPILE_OPTIONS)
    file(STRINGS ${source} includes_itself REGEX "hwy/foreach_target.h")
    if(includes_itself)
      set(group kernels)
    elseif(HUFFJPEG_UNITY STREQUAL "WHOLE")
      set(group whole)
    elseif(NOT group)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
    endif()
    string(MAKE_C_IDENTIFIER "${group}${options}" group)
    list(APPEND groups ${group})
    list(APPEND members_${group} ${source})
    set(options_${group} "${options}")
  endforeach()

  list(REMOVE_DUPLICATES groups)
  foreach(group IN LISTS groups)
    list(LENGTH members_${group} count)
    if(count EQUAL 1)
      continue()
    endif()
    set(united ${PROJECT_BINARY_DIR}/unity/${target}_${group}.cxx)
    list(JOIN members_${group} "\"\n#include \"" includes)
    set(text "#include \"${includes}\"\n")
    if(group MATCHES "^kernels")
      # Highway compiles a file once for each vector target, by having it include itself. Each source
      # names itself for that, so the file that joins them must put its own name back.
      set(as_itself "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"${united}\"\n")
      set(text "${as_itself}#include <hwy/foreach_target.h>\n${text}${as_itself}")
    endif()
    file(CONFIGURE OUTPUT ${united} CONTENT "${text}")
    target_sources(${target} PRIVATE ${united})
    set_property(SOURCE ${united} TARGET_DIRECTORY ${target} PROPERTY COMPILE_OPTIONS ${options_${group}})
    set_property(SOURCE ${members_${group}} TARGET_DIRECTORY ${target} PROPERTY HEADER_FILE_ONLY ON)
  endforeach()
endfunction()

foreach(target huffjpeg_objects huffjpeg_files huffjpeg_imageio huffjpeg_huff huffjpeg_conform jpegtool
               jpegbench huffman_test codec_test c_api_test perceptual_test files_test imageio_test
               huff_test jpegtool_test)
  if(TARGET ${target})
    huffjpeg_unite(${target})
  endif()
endforeach()
