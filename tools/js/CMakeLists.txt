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

set(calls create destroy set set_region set_metadata set_tables borrow read_header read start write probe
          coefficients recompress optimize transform get output metadata warning warning_code message)
list(TRANSFORM calls PREPEND huffjpeg_)
add_module(huffjpeg SOURCES $<TARGET_OBJECTS:huffjpeg_objects> EXPORTS malloc free ${calls})
target_link_libraries(huffjpeg_module PRIVATE ${lcms})
add_module(exceptions_test SOURCES runtime/exceptions_test.cpp EXPORTS run_case)
set_target_properties(huffjpeg_objects PROPERTIES POSITION_INDEPENDENT_CODE OFF)

# Only the kernels are made fast. The folders that hold inner loops are made small, and the rest
# smallest.
set(with_loops codec/color codec/decode codec/entropy codec/icc codec/perceptual codec/resize
               codec/support huffman)
foreach(folder IN LISTS with_loops)
  if(NOT IS_DIRECTORY ${PROJECT_SOURCE_DIR}/${folder})
    message(FATAL_ERROR "There is no folder ${folder}")
  endif()
endforeach()
list(JOIN with_loops "|" with_loops)
get_target_property(sources huffjpeg_objects SOURCES)
foreach(source IN LISTS sources)
  file(STRINGS ${source} is_kernel REGEX "hwy/foreach_target.h")
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
  set(option -Oz)
  if(is_kernel)
    set(option -O2)
  elseif(name MATCHES "^(${with_loops})/")
    set(option -Os)
  endif()
  set_property(SOURCE ${source} TARGET_DIRECTORY huffjpeg_objects PROPERTY COMPILE_OPTIONS ${option})
endforeach()
target_compile_options(${lcms} PRIVATE -Oz)
target_compile_definitions(${lcms} PRIVATE CMS_NO_PTHREADS)
