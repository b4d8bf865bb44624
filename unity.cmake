# With HUFFJPEG_UNITY, the sources that a target has in one folder are compiled as one file. Most of a
# small file's time goes to the headers that it shares with its neighbors, so this halves a build. The
# price: two files of a folder must not give one name to two things, and nor must two vector kernels.
#
# With the value WHOLE, all of a target's other sources are one file, and that rule holds for them
# all. That is quicker still, but suits only a build that is not edited, as those of the checks.

# Highway compiles a file once for each vector target, by having it include itself. Each source names
# itself for that, so the file that joins them must put its own name back.
function(huffjpeg_unite_kernels target name)
  set(united ${PROJECT_BINARY_DIR}/kernels/${name}.cxx)
  set(as_itself "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"${united}\"\n")
  list(JOIN ARGN "\"\n#include \"" includes)
  file(CONFIGURE OUTPUT ${united} CONTENT
       "${as_itself}#include <hwy/foreach_target.h>\n#include \"${includes}\"\n${as_itself}")
  target_sources(${target} PRIVATE ${united})
  set_source_files_properties(${ARGN} TARGET_DIRECTORY ${target} PROPERTIES HEADER_FILE_ONLY ON)
endfunction()

function(huffjpeg_unite target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home})
    file(STRINGS ${source} includes_itself REGEX "hwy/foreach_target.h")
    if(includes_itself)
      list(APPEND kernels ${source})
    else()
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      if(HUFFJPEG_UNITY STREQUAL "WHOLE")
        set(group whole)
      endif()
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  list(LENGTH kernels count)
  if(count GREATER 1)
    huffjpeg_unite_kernels(${target} ${target} ${kernels})
  endif()
endfunction()

foreach(target huffjpeg_objects huffjpeg_files huffjpeg_imageio huffjpeg_huff huffjpeg_conform jpegtool
               jpegbench huffman_test codec_test c_api_test perceptual_test files_test imageio_test
               huff_test jpegtool_test)
  if(TARGET ${target})
    huffjpeg_unite(${target})
  endif()
endforeach()
