cmake_minimum_required(VERSION 3.21)
project(huffjpeg VERSION 2.0.0 LANGUAGES C CXX
        DESCRIPTION "JPEG codec built on a canonical Huffman module")

option(HUFFJPEG_BUILD_TOOLS "Build jpegtool and jpegconform" ${PROJECT_IS_TOP_LEVEL})
option(HUFFJPEG_BUILD_LIBJPEG "Build the drop-in libjpeg, if its headers are there" ${PROJECT_IS_TOP_LEVEL})
option(HUFFJPEG_BUILD_TESTS "Build the tests and the benchmarks" OFF)
option(HUFFJPEG_INSTALL "Make the rules that install and package" ${PROJECT_IS_TOP_LEVEL})
option(HUFFJPEG_WERROR "Treat warnings as errors" OFF)
option(HUFFJPEG_UNITY "Compile the sources of each folder as one file, which is quicker"
       ${PROJECT_IS_TOP_LEVEL})
option(HUFFJPEG_FUZZ "Link the fuzz targets with libFuzzer (needs clang)" OFF)
set(HUFFJPEG_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
include(GNUInstallDirs)
# These two come first, so that they are not built with our warnings.
include(highway.cmake)
include(lcms.cmake)
include(compiler.cmake)
if(NOT CMAKE_SYSTEM_NAME STREQUAL "WASI")
  find_package(Threads REQUIRED)
  set(threads Threads::Threads)
endif()

# Each module adds its sources to this one set of objects. The library is made from it, and unit
# tests link it directly, so that they reach what a shared library hides.
add_library(huffjpeg_objects OBJECT)
set_target_properties(huffjpeg_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
set(public_includes ${PROJECT_SOURCE_DIR}/codec/include ${PROJECT_SOURCE_DIR}/huffman/include)
target_include_directories(huffjpeg_objects PUBLIC ${PROJECT_SOURCE_DIR} ${public_includes})
target_include_directories(huffjpeg_objects SYSTEM PUBLIC ${lcms_headers})
target_compile_definitions(huffjpeg_objects PUBLIC CMS_NO_REGISTER_KEYWORD)
target_link_libraries(huffjpeg_objects PUBLIC hwy::hwy ${lcms} ${threads})
target_compile_options(huffjpeg_objects PRIVATE ${exact_floats} ${steady_layout})
huffjpeg_precompile(huffjpeg_objects <condition_variable> <thread> <hwy/base.h> <hwy/cache_control.h>)
if((BUILD_SHARED_LIBS OR SKBUILD) AND WIN32)
  target_compile_definitions(huffjpeg_objects PRIVATE HUFFJPEG_BUILDING_SHARED)
endif()
# The kernels keep arrays of vectors, which SVE's sizeless types forbid; such CPUs use NEON.
# A CPU without vectors runs the plain twins, not emulated vectors.
# Later Highways have x86 targets that add nothing here, and would double the time to compile. A
# target is one bit, and a better one is a lower bit. So X-1 is every target better than X, and X*7
# is X and the next two worse ones.
set(needless_x86 "(HWY_AVX3_DL-1)|(HWY_SSSE3*7)")
if(HUFFJPEG_SANITIZE STREQUAL "thread")  # threads share the same data whichever kernels they run
  set(needless_x86 "(HWY_AVX2-1)|(HWY_SSE4*15)")
elseif(HUFFJPEG_SANITIZE)  # these are slow to compile, and a sanitizer sees only what runs
  include(CheckCXXSourceRuns)
  check_cxx_source_runs("int main() { return !__builtin_cpu_supports(\"avx512f\"); }" has_avx512)
  if(NOT has_avx512)
    add_compile_definitions("HWY_BROKEN_TARGETS=(HWY_AVX2-1)")
  endif()
endif()
target_compile_definitions(huffjpeg_objects PUBLIC HWY_WANT_AVX3_DL HWY_BROKEN_EMU128=1 HWY_DISABLE_PCLMUL_AES
  "HWY_DISABLED_TARGETS=(${needless_x86}|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)"
  HUFFJPEG_VERSION="${PROJECT_VERSION}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # Every arm64 CPU has NEON, so this has Highway compile for nothing else. With a choice of targets,
  # g++ could not put vectors in a std::array.
  target_compile_definitions(huffjpeg_objects PUBLIC TOOLCHAIN_MISS_SYS_AUXV_H)
endif()

add_library(huffjpeg $<TARGET_OBJECTS:huffjpeg_objects>)
add_library(huffjpeg::huffjpeg ALIAS huffjpeg)
target_compile_features(huffjpeg PUBLIC cxx_std_20)
target_include_directories(huffjpeg PUBLIC "$<BUILD_INTERFACE:${public_includes}>")
target_link_libraries(huffjpeg PRIVATE hwy::hwy ${lcms} ${threads})
# The soname rises whenever the layout of a public C++ type changes.
set_target_properties(huffjpeg PROPERTIES VERSION 6.${PROJECT_VERSION} SOVERSION 6)
if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  target_link_options(huffjpeg PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/tools/packaging/exports.map)
endif()

# huffjpeg_stand_alone(TARGET): an ELF library with a C interface then loads neither Highway's
# library nor the C++ runtime.
function(huffjpeg_stand_alone target)
  target_link_options(${target} PRIVATE LINKER:--gc-sections,--as-needed)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT HUFFJPEG_SANITIZE)
    target_link_options(${target} PRIVATE -static-libstdc++)
  endif()
endfunction()

if(HUFFJPEG_BUILD_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  add_custom_target(threaded_tests)
endif()

# huffjpeg_add_test(NAME SOURCES ... [LIBRARIES ...] [SHARDS N] [THREADS]): a GoogleTest program. CTest
# runs it in N parts, so that a long one does not leave cores idle. THREADS says that it starts
# threads, which is what ThreadSanitizer needs to find anything.
function(huffjpeg_add_test name)
  if(NOT HUFFJPEG_BUILD_TESTS)
    return()
  endif()
  cmake_parse_arguments(arg THREADS SHARDS "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  target_compile_definitions(${name} PRIVATE HUFFJPEG_TESTDATA="${PROJECT_SOURCE_DIR}/testdata")
  target_compile_options(${name} PRIVATE ${quick_to_compile})  # tests spend their time compiling
  list(LENGTH arg_SOURCES sources)
  if(sources GREATER 2)
    huffjpeg_precompile(${name} <gmock/gmock.h>)
  endif()
  if(arg_THREADS)
    add_dependencies(threaded_tests ${name})
    set(labels threads)
  endif()
  if(NOT arg_SHARDS)
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS "${labels}")
    return()
  endif()
  math(EXPR last "${arg_SHARDS} - 1")
  foreach(shard RANGE ${last})
    add_test(NAME ${name}_${shard} COMMAND ${name})
    set_tests_properties(${name}_${shard} PROPERTIES LABELS "${labels}"
      ENVIRONMENT "GTEST_TOTAL_SHARDS=${arg_SHARDS};GTEST_SHARD_INDEX=${shard}")
  endforeach()
endfunction()

# huffjpeg_add_fuzzer(NAME SOURCES ... [LIBRARIES ...] [SEEDS FOLDER ...]): a libFuzzer program in
# fuzzers/, beside NAME.seeds, the list of folders that `tools/dev fuzz` starts it from. Without
# HUFFJPEG_FUZZ the sources are only compiled, so that they are linted and cannot rot.
function(huffjpeg_add_fuzzer name)
  if(NOT HUFFJPEG_BUILD_TESTS)
    return()
  endif()
  cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES;SEEDS" ${ARGN})
  if(HUFFJPEG_FUZZ)
    add_executable(${name} ${arg_SOURCES})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/fuzzers)
    list(JOIN arg_SEEDS "\n" seeds)
    file(WRITE ${PROJECT_BINARY_DIR}/fuzzers/${name}.seeds "${seeds}")
  else()
    add_library(${name} OBJECT ${arg_SOURCES})
  endif()
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
endfunction()

add_subdirectory(huffman)
add_subdirectory(dct)
add_subdirectory(codec)
if(HUFFJPEG_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(HUFFJPEG_BUILD_TESTS)  # also where the tools are not built, as for arm64
  add_subdirectory(tools/measure/neon)
endif()
if(SKBUILD)  # under pip
  add_subdirectory(tools/python)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "WASI")
  add_subdirectory(tools/js)
endif()
if(HUFFJPEG_INSTALL)
  add_subdirectory(tools/packaging)
endif()
if(HUFFJPEG_UNITY)
  include(unity.cmake)
endif()
