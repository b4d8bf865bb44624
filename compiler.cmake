# The compiler flags that the whole project shares, for g++ and clang and for MSVC.
if(MSVC)
  add_compile_options(/W3 /permissive- /utf-8 /EHsc /Zc:__cplusplus $<$<BOOL:${HUFFJPEG_WERROR}>:/WX>)
  set(exact_floats /fp:precise)
else()
  add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                      $<$<BOOL:${HUFFJPEG_WERROR}>:-Werror>)
  # The perceptual stages use floats, and the bytes must not depend on whether the CPU can fuse a
  # multiplication with an addition, or on a parent project's -ffast-math.
  # The last flag changes no result, and lets g++ vectorize a choice between floats.
  set(exact_floats -fno-fast-math -ffp-contract=off -fno-trapping-math)
  if(CMAKE_SIZEOF_VOID_P EQUAL 4 AND CMAKE_SYSTEM_PROCESSOR MATCHES "86")  # nor on the x87's extra bits
    list(APPEND exact_floats -msse2 -mfpmath=sse)
  endif()
  set(quick_to_compile -O1)
  # Otherwise a hot loop's speed depends on where the linker puts it: by 10% of a whole decode.
  set(steady_layout -falign-functions=64)
endif()

# g++ cannot align the stack beyond 16 bytes on Windows, yet spills vectors as if it had.
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  add_compile_options(-Wa,-muse-unaligned-vector-move)
endif()

if(HUFFJPEG_FUZZ)
  set(HUFFJPEG_SANITIZE address,undefined)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_link_options(-fsanitize=fuzzer-no-link)
endif()
if(HUFFJPEG_SANITIZE)
  add_compile_options(-fsanitize=${HUFFJPEG_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${HUFFJPEG_SANITIZE})
  set(quick_to_compile -O0)
endif()

# huffjpeg_precompile(TARGET [HEADER...]). g++ spends a third of a build on the standard library's
# headers. Clang gains little this way, and so goes on showing a file that lacks an include.
function(huffjpeg_precompile target)
  if(PROJECT_IS_TOP_LEVEL AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <functional> <map>
                              <memory> <optional> <span> <string> <variant> <vector> ${ARGN})
  endif()
endfunction()
