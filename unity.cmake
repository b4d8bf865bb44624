# With HUFFJPEG_UNITY, the sources that a target has in one folder are compiled as one file. Most of a
# small file's time goes to the headers that it shares with its neighbors, so this halves the builds
# that only check the code. The price: two files of a folder must not give one name to two things.
function(huffjpeg_unite target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home})
    file(STRINGS ${source} includes_itself REGEX "hwy/foreach_target.h")
    if(NOT includes_itself)
      cmake_path(GET source PARENT_PATH folder)
      cmake_path(GET folder FILENAME group)
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

foreach(target huffjpeg_objects huffjpeg_imageio huffjpeg_huff huffjpeg_conform jpegtool jpegbench
               huffman_test codec_test c_api_test perceptual_test imageio_test huff_test jpegtool_test)
  if(TARGET ${target})
    huffjpeg_unite(${target})
  endif()
endforeach()
