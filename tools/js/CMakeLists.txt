# The WebAssembly module: the part of the C API that src/ calls, and a runtime that needs no host.
add_library(wasm_runtime OBJECT runtime/exceptions.cpp runtime/system.cpp)
target_link_libraries(wasm_runtime PRIVATE hwy::hwy)

# add_module(NAME SOURCES ... EXPORTS ...). The stack comes first, so that an overflow traps. Memory
# stops at 2 GB, so that no address is negative in JavaScript.
function(add_module name)
  cmake_parse_arguments(arg "" "" "SOURCES;EXPORTS" ${ARGN})
  add_executable(${name}_module ${arg_SOURCES})
  set_target_properties(${name}_module PROPERTIES OUTPUT_NAME ${name} SUFFIX .wasm)
  target_link_libraries(${name}_module PRIVATE wasm_runtime)
  list(TRANSFORM arg_EXPORTS PREPEND LINKER:--export=)
  target_link_options(${name}_module PRIVATE -mexec-model=reactor ${arg_EXPORTS}
    LINKER:--strip-all,--stack-first,-z,stack-size=1048576,--max-memory=2147483648)
endfunction()

set(calls create destroy set set_region set_metadata borrow read_header read start write probe
          recompress optimize transform get output metadata warning warning_code message)
list(TRANSFORM calls PREPEND huffjpeg_)
add_module(huffjpeg SOURCES $<TARGET_OBJECTS:huffjpeg_objects> EXPORTS malloc free ${calls})
add_module(exceptions_test SOURCES runtime/exceptions_test.cpp EXPORTS run_case)
set_target_properties(huffjpeg_objects PROPERTIES POSITION_INDEPENDENT_CODE OFF)

# Only the kernels are made fast. The rest is made small, or smallest.
function(compile_folders option)
  foreach(folder IN LISTS ARGN)
    set_source_files_properties(
      ${PROJECT_BINARY_DIR}/CMakeFiles/huffjpeg_objects.dir/Unity/unity_${folder}_cxx.cxx
      TARGET_DIRECTORY huffjpeg_objects PROPERTIES COMPILE_OPTIONS ${option})
  endforeach()
endfunction()
compile_folders(-Oz api attachments c dct encode frame inspect markers recompress rewrite)
compile_folders(-Os color decode huffman perceptual read resize support write)
set_source_files_properties(${PROJECT_BINARY_DIR}/kernels/huffjpeg_objects.cxx
  TARGET_DIRECTORY huffjpeg_objects PROPERTIES COMPILE_OPTIONS -O2)
