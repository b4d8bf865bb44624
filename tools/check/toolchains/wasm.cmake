# WebAssembly with SIMD and exceptions, from Debian's clang and wasi-libc. The module imports nothing.
set(CMAKE_SYSTEM_NAME WASI)
set(CMAKE_SYSTEM_PROCESSOR wasm32)
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})  # CMake before 3.31 lacks Platform/WASI
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
foreach(language C CXX)
  set(CMAKE_${language}_COMPILER_TARGET wasm32-wasi)
endforeach()
set(CMAKE_C_COMPILER clang-19)
set(CMAKE_CXX_COMPILER clang++-19)
set(CMAKE_CXX_FLAGS_INIT "-msimd128 -mbulk-memory -mnontrapping-fptoint -fwasm-exceptions")
string(APPEND CMAKE_CXX_FLAGS_INIT " -Wno-pragma-clang-attribute")  # of a file with no vector kernel here

# With one vector target, only Highway's headers are needed. They are kept apart from the host's.
if(NOT TARGET hwy::hwy AND CMAKE_FIND_ROOT_PATH)
  file(MAKE_DIRECTORY ${CMAKE_FIND_ROOT_PATH})
  file(CREATE_LINK /usr/include/hwy ${CMAKE_FIND_ROOT_PATH}/hwy SYMBOLIC)
  add_library(hwy::hwy INTERFACE IMPORTED)
  target_include_directories(hwy::hwy INTERFACE ${CMAKE_FIND_ROOT_PATH})
endif()
